using System.Buffers;

namespace VehiclePlanner.Tests;

/// <summary>
/// No recording of a Husky exists. The frames here were worked out from Clearpath's library, apart from this code.
/// </summary>
public sealed class HuskyTests
{
    private const string Encoders = "AA18E700A086010000008855" + "02393000005AFDFFFFF40106FF" + "1241";
    private const string Safety = "AA0DF200A086010000108055" + "0900" + "09B4";

    private readonly DriveSetpoint order = new();
    private readonly DeviceMonitor monitor = new("base");
    private readonly Chassis chassis = new(new(1));

    [Fact]
    public void WorkedFramesAreWrittenAndRead()
    {
        var written = new ArrayBufferWriter<byte>();
        HorizonFramer.Write(written, HuskyMessage.WheelSpeeds, 0, -25, 25, 300, 300);
        Assert.Equal("AA13EC000000000000000255E7FF19002C012C0141CF", Convert.ToHexString(written.WrittenSpan));
        Assert.Equal(Safety, Convert.ToHexString(SimulatedHusky.Frame(0x8010, 100_000, [9, 0])));

        byte[] stream = Convert.FromHexString(
            $"AAAA55{Encoders[..20]}{Encoders}{Safety.Replace("0900", "0800")}{Safety}"
        );
        HuskyMessage[] messages =
        [
            .. Wire.FramesHoweverSplit(() => new HorizonFramer(), stream).Select(frame => HuskyMessage.Decode(frame)),
        ];
        Assert.Equal(2, messages.Length);
        HuskyEncoders encoders = Assert.IsType<HuskyEncoders>(messages[0]);
        Assert.Equal(new LeftRight(12.345, -0.678), encoders.Travel);
        Assert.Equal(new LeftRight(0.5, -0.25), encoders.Speed);
        Assert.True(messages[1] is HuskySafety { IsEmergencyStopped: true, HasTimedOut: true, IsLockedOut: false });
    }

    [Fact]
    public void ARefusedRateFallsBackAndMissingAcksAreALostLink()
    {
        Wire wire = Connect(new(chassis) { FastestRateHz = 10 });
        wire.Run(0, 1);
        Assert.Equal(DeviceStatus.Ok, monitor.Health.Status);
        wire.IsCut = true;
        wire.Run(1, 5);
        Assert.Equal("No Husky answers at line.", monitor.Health.Message);
        wire.IsCut = false;
        wire.Run(5, 7);
        Assert.Equal(DeviceStatus.Ok, monitor.Health.Status);
    }

    [Fact]
    public void NothingButAHuskyIsEverSentASpeed()
    {
        var wire = new Wire(
            Connect(new(chassis)).Session,
            new SimulatedUm(new(Grids.Of(1, 1, 1, (_, _) => false), default), true, 0, 0, new(1))
        );
        wire.Run(0, 5);
        Assert.Equal(
            [HuskyMessage.Platform],
            Wire.Frames(new HorizonFramer(), [.. wire.Sent], () => 64)
                .Select(frame => HorizonFramer.TypeOf(frame))
                .Distinct()
        );
    }

    [Theory]
    [InlineData(0.29, 0, false, 29, 29)]
    [InlineData(1, 1, false, 32, 100)]
    [InlineData(0.5, 0, true, 0, 0)]
    public void SpeedsAreRoundedKeepTheirCurveAndAreZeroDuringAnEmergencyStop(
        double speed,
        double turnRate,
        bool isStopped,
        short left,
        short right
    )
    {
        Wire wire = Connect(new(chassis) { IsStopped = isStopped });
        wire.Run(0, 1);
        order.Give(new(speed, turnRate), 1);
        wire.Run(1, 1.15);
        Assert.Equal((left, right), LastSpeeds(wire.Sent));
        wire.Run(1.15, 1.35);
        Assert.Equal((0, 0), LastSpeeds(wire.Sent));
    }

    [Fact]
    public void ABaseThatIsGivenUpIsSentAStopLast()
    {
        Wire wire = Connect(new(chassis));
        wire.Run(0, 1);
        order.Give(new(0.5, 0), 2.5);

        wire.Session.Outgoing.ResetWrittenCount();
        wire.Session.Advance([], 2.5);

        Assert.True(wire.Session.HasGivenUp);
        Assert.Equal((0, 0), LastSpeeds([.. wire.Session.Outgoing.WrittenSpan]));
    }

    private static (short Left, short Right) LastSpeeds(List<byte> sent)
    {
        byte[] frame = [.. sent[^22..]];
        Assert.Equal(HuskyMessage.WheelSpeeds, HorizonFramer.TypeOf(frame));
        return (BitConverter.ToInt16(frame, 12), BitConverter.ToInt16(frame, 14));
    }

    private Wire Connect(SimulatedHusky husky) =>
        new(new HuskySession(new(new("line", 115_200), Drive: true), order, new(), monitor), husky);
}
