namespace VehiclePlanner.Tests;

/// <summary>What the base says is wrong with it, and what it refuses.</summary>
public sealed class HuskyFaultTests
{
    // Results in an ack.
    private const int BadCrc = 0x01;
    private const int Unsupported = 0x02;
    private const int OutOfRange = 0x08;

    private readonly DriveSetpoint order = new();
    private readonly SensorInbox inbox = new();
    private readonly DeviceMonitor monitor = new("base");
    private readonly SimulatedHusky husky = new(new Chassis(new SeededRandom(1)));

    [Theory]
    [InlineData(false, 30, 60, 80, "None")]
    [InlineData(true, 25, 30, 30, "CurrentLimit")]
    [InlineData(false, 30.1, 30, 30, "Overvoltage")]
    [InlineData(false, 25, 60.1, 30, "Overheating")]
    [InlineData(false, 25, 30, 80.1, "Overheating")]
    [InlineData(true, 31, 70, 90, "CurrentLimit, Overvoltage, Overheating")]
    public void FaultsComeAndGo(bool isLimited, double volts, double driver, double motor, string faults)
    {
        Wire wire = Connect();
        husky.IsCurrentLimited = isLimited;
        husky.Volts = volts;
        husky.DriverCelsius = driver;
        husky.MotorCelsius = motor;
        wire.Run(0, 1);
        Assert.Equal(faults, Statuses()[^1].Faults.ToString());

        husky.IsCurrentLimited = false;
        husky.Volts = 25;
        husky.DriverCelsius = 30;
        husky.MotorCelsius = 30;
        wire.Run(1, 2.5);
        Assert.Equal(BaseFaults.None, Statuses()[^1].Faults);
        Assert.Equal("Connected.", monitor.Health.Message);
    }

    [Fact]
    public void HeatIsNotForgottenWhileTheBaseReconnects()
    {
        Wire wire = Connect();
        husky.MotorCelsius = 90;
        wire.Run(0, 1);
        Statuses();
        wire.IsCut = true;
        wire.Run(1, 3);
        wire.IsCut = false;
        wire.Run(3, 6);

        Assert.Equal([BaseFaults.Overheating], Statuses().Select(status => status.Faults).Distinct());
    }

    [Theory]
    [InlineData(new byte[] { 1, 0, 10 }, null, null)]
    [InlineData(new byte[] { 1, 0, 10, 200, 0, 0 }, null, null)]
    [InlineData(new byte[] { 1, 0, 10, 0, 4, 200, 0, 100, 0, 44 }, 2.0, null)]
    [InlineData(new byte[] { 1, 0, 10, 0, 2, 200, 0, 100, 0, 0, 99, 0, 99 }, 2.0, null)]
    [InlineData(new byte[] { 1, 0, 10, 1, 9, 9, 4, 200, 0, 100, 0, 44, 1, 156, 255 }, 2.0, 3.0)]
    public void TemperaturesAreFoundByTheListsCounts(byte[] lists, double? driver, double? motor)
    {
        byte[] frame = SimulatedHusky.Frame(0x8004, 0, [0, 0, 0, 0, .. lists]);

        HuskySystem system = Assert.IsType<HuskySystem>(HuskyMessage.Decode(frame));

        Assert.Equal((25.6, driver, motor), (system.Volts, system.DriverCelsius, system.MotorCelsius));
    }

    [Fact]
    public async Task DecodeShowsTheFaults()
    {
        using var scratch = new Scratch();
        husky.IsCurrentLimited = true;
        husky.DriverCelsius = 61.5;
        List<byte> said = [];
        Wire wire = Connect();
        wire.Tamper = bytes =>
        {
            said.AddRange(bytes);
            return bytes;
        };
        wire.Run(0, 0.5);

        Shell decode = await Shell.SucceedAsync("decode", "husky", scratch.Write("base.bin", said.ToArray()));

        JsonNode[] lines = [.. decode.Out.Trim().Split('\n').Select(line => JsonNode.Parse(line))];
        JsonNode system = lines.First(line => line.Word("type") == "system");
        Assert.Equal((61.5, 31), (system.Real("driverCelsius"), system.Real("motorCelsius")));
        Assert.Equal((true, false), (system.Is("overheating"), system.Is("overvoltage")));
        Assert.True(lines.First(line => line.Word("type") == "safety").Is("currentLimit"));
    }

    [Theory]
    [InlineData(true, 25, 30, 30, "paused")]
    [InlineData(false, 29.5, 30, 30, "voltage is high")]
    [InlineData(false, 25, 51, 30, "is hot")]
    [InlineData(false, 25, 30, 71, "is hot")]
    public void WhatIsShortOfAFaultIsAWarning(bool isPaused, double volts, double driver, double motor, string words)
    {
        husky.IsPaused = isPaused;
        husky.Volts = volts;
        husky.DriverCelsius = driver;
        husky.MotorCelsius = motor;

        Connect().Run(0, 1);

        Assert.Equal("baseWarning", Problems.OfDevice("base", monitor.Health)?.Code);
        Assert.Contains(words, monitor.Health.Message);
        Assert.Equal(BaseFaults.None, Statuses()[^1].Faults);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(0.8, 1.25)]
    [InlineData(1.07, 0.93)]
    public void EachConnectionSetsLimitsThatJustAllowTheTopSpeed(double distanceScale, double speedLimit)
    {
        Wire wire = Connect(distanceScale: distanceScale);
        for (double start = 0; start < 10; start += 5)
        {
            husky.SpeedLimit = 0.1;
            husky.AccelerationLimit = 0.1;
            wire.IsCut = false;
            wire.Run(start, start + 2);
            order.Give(new Twist(-5, 1), start + 2);
            wire.Run(start + 2, start + 2.5);

            Assert.Equal((speedLimit, 3), (husky.SpeedLimit, husky.AccelerationLimit));
            Assert.Equal("Connected.", monitor.Health.Message);
            wire.IsCut = true;
            wire.Run(start + 2.5, start + 5);
        }
    }

    [Fact]
    public void LimitsGoOnceAndBeforeTheFirstSpeedAndTakeNoStamp()
    {
        Wire wire = Connect();
        wire.Run(0, 2);

        List<byte[]> frames = Wire.Frames(new HorizonFramer(), [.. wire.Sent], () => 64);
        int[] commands = [.. frames.Select(frame => HorizonFramer.TypeOf(frame)).Where(type => type < 0x4000)];
        Assert.Equal([0x0211, 0x0210, 0x0200], commands[..3]);
        Assert.All(commands[3..], type => Assert.Equal(0x0200, type));

        // The acks in recordings that have no limits rely on this.
        frames.RemoveAll(frame => HorizonFramer.TypeOf(frame) is 0x0210 or 0x0211);
        Assert.Equal(Enumerable.Range(1, frames.Count), frames.Select(frame => (int)HorizonFramer.StampOf(frame)));
    }

    [Fact]
    public void ABaseThatIsOnlyReadKeepsItsLimits()
    {
        Connect(drive: false).Run(0, 2);

        Assert.Equal((null, null, DeviceStatus.Ok), (husky.SpeedLimit, husky.AccelerationLimit, monitor.Health.Status));
    }

    [Theory]
    [InlineData(Unsupported, "type not supported", false)]
    [InlineData(OutOfRange, "value out of range", true)]
    [InlineData(BadCrc, "bad CRC", true)]
    public void ARefusedLimitIsExplainedAndTheBaseStillDrives(int result, string words, bool isWarning)
    {
        husky.LimitRefusal = result;

        Connect().Run(0, 3);

        Assert.Equal((DeviceStatus.Ok, isWarning), (monitor.Health.Status, monitor.Health.Remedy != ""));
        Assert.EndsWith($"limit: {words}.", monitor.Health.Message);
        Assert.InRange(husky.MotionCommands, 60, 80);
    }

    [Fact]
    public void ADamagedLimitIsSentAgain()
    {
        Wire wire = Connect();
        husky.LimitRefusal = BadCrc;
        wire.Run(0, 0.3);
        husky.LimitRefusal = 0;
        wire.Run(0.3, 1);

        Assert.Equal((1, 3, "Connected."), (husky.SpeedLimit, husky.AccelerationLimit, monitor.Health.Message));
    }

    [Fact]
    public void ABaseThatKeepsRefusingSpeedsIsNeverWellAndSaysWhy()
    {
        Wire wire = Connect();
        husky.SpeedRefusal = OutOfRange;
        for (double now = 0; now < 6; now += 0.02)
        {
            wire.Step(now);
            Assert.NotEqual(DeviceStatus.Ok, monitor.Health.Status);
            if (now > 0.5)
                Assert.Equal("The Husky refuses its speed commands: value out of range.", monitor.Health.Message);
        }

        husky.SpeedRefusal = 0;
        wire.Run(6, 8);
        Assert.Equal("baseWarning", Problems.OfDevice("base", monitor.Health)?.Code);
        wire.Run(8, 40);
        Assert.Equal("Connected.", monitor.Health.Message);
    }

    [Fact]
    public void RefusalsDoNotHideAnEmergencyStop()
    {
        Wire wire = Connect();
        husky.SpeedRefusal = OutOfRange;
        wire.Run(0, 0.6);
        husky.IsStopped = true;
        wire.Run(0.6, 0.8);

        Assert.True(Statuses()[^1].IsEmergencyStopped);
    }

    [Fact]
    public void OneRefusedSpeedIsOnlyAWarning()
    {
        Wire wire = Connect();
        wire.Run(0, 1);
        husky.SpeedRefusal = BadCrc;
        wire.Run(1, 1.03);
        husky.SpeedRefusal = 0;
        wire.Run(1.04, 2);

        Assert.Equal(DeviceStatus.Ok, monitor.Health.Status);
        Assert.Equal("The Husky refused a speed command: bad CRC.", monitor.Health.Message);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AMissionHoldsWhenTheBaseRefusesItsSpeeds(bool takesStops)
    {
        using var run = new SimulatedRun(SimulatedRun.Driving);
        run.SetOut();
        Assert.True(run.RunUntil(() => run.World.Speed > 0.8, 20));
        Point2 from = run.World.Pose.Position;

        if (takesStops)
            run.Device<SimulatedHusky>().SpeedLimit = 0;
        else
            run.Device<SimulatedHusky>().SpeedRefusal = OutOfRange;
        run.Run(3);

        Assert.Equal(Mode.Holding, run.State.Mode);
        Assert.InRange(from.DistanceTo(run.World.Pose.Position), 0, 0.8);
        Assert.Contains(run.State.Problems, problem => problem.Message.Contains("value out of range"));
        if (!takesStops)
            Assert.NotNull(run.Send(new Resume()));
    }

    /// <summary>Those that have come since the last call.</summary>
    private List<BaseStatus> Statuses()
    {
        List<BaseStatus> statuses = [];
        while (inbox.TryTake(out Sample sample))
        {
            if (sample.Base is { } status)
                statuses.Add(status);
        }

        return statuses;
    }

    private Wire Connect(bool drive = true, double distanceScale = 1)
    {
        var settings = new BaseSettings(new SerialAddress("line", 115_200), drive, DistanceScale: distanceScale);
        return new Wire(new HuskySession(settings, order, inbox, monitor), husky);
    }
}
