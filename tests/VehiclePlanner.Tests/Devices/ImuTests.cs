namespace VehiclePlanner.Tests;

/// <summary>
/// No recording of these sensors exists. The packets here were worked out from the makers' documents, apart from this
/// code.
/// </summary>
public sealed class ImuTests
{
    [Fact]
    public void WorkedPacketsAreWrittenAndRead()
    {
        const string um7 =
            "736E70F0613F000000BE8000004120000041480000"
            + "0000000000000000BF800000414800003F000000000000003F400000414800000818";
        const string um6 = "736E70C85C0008FFFC00A40000051C";
        Assert.Equal(
            um7,
            Convert.ToHexString(
                SimulatedUm.Packet(
                    0x61,
                    SimulatedUm.Floats(0.5f, -0.25f, 10, 12.5f, 0, 0, -1, 12.5f, 0.5f, 0, 0.75f, 12.5f)
                )
            )
        );
        Assert.Equal(um6, Convert.ToHexString(SimulatedUm.Packet(0x5C, SimulatedUm.Words(new(8, -4, 164)))));

        List<byte[]> packets = Wire.FramesHoweverSplit(
            () => new UmFramer(),
            Convert.FromHexString($"736E{um7[..30]}{um7}{um6.Replace("A4", "A5")}{um6}")
        );
        Assert.Equal(2, packets.Count);
        ImuReading seven = UmFramer.Decode(packets[0], ImuModel.Um7);
        ImuReading six = UmFramer.Decode(packets[1], ImuModel.Um6);
        Assert.Equal((new Axes(0.5, -0.25, 10) * Angles.Degree, -9.80665), (seven.Gyro, seven.Acceleration.Value.Z));
        Assert.Equal(10.010, six.Gyro.Value.Z / Angles.Degree, 3);
        Assert.Null(UmFramer.Decode(packets[1], ImuModel.Um7).Gyro);
    }

    // The sensor's own axes say which way is up in each mounting, and a left turn is positive about that.
    [Theory]
    [InlineData(180, 0, 0, 0, -1)]
    [InlineData(0, -90, 1, 0, 0)]
    [InlineData(90, 0, 0, 1, 0)]
    public void ALeftTurnIsPositiveHoweverTheSensorIsMounted(double roll, double pitch, float x, float y, float z)
    {
        var inbox = new SensorInbox();
        var session = new ImuSession(
            new(ImuModel.Um7, new SerialAddress("line", 115_200), roll * Angles.Degree, pitch * Angles.Degree),
            inbox,
            new("imu")
        );
        session.Begin(0);
        Assert.Equal("736E708004000000320207", Convert.ToHexString(session.Outgoing.WrittenSpan));
        session.Receive(SimulatedUm.Packet(0x61, SimulatedUm.Floats(30 * x, 30 * y, 30 * z, 0, x, y, z)), 0);
        Assert.True(inbox.TryTake(out Sample sample));
        Assert.Equal(30 * Angles.Degree, sample.TurnRate.Value, 6);
    }

    [Theory]
    [InlineData(true, 0, "Up is (0.0, 0.0, 1.0) in the IMU's axes")]
    [InlineData(false, Math.PI, "no gyro rates")]
    public void AWrongMountOrModelIsNamed(bool isUm7, double roll, string words)
    {
        var session = new ImuSession(
            new(ImuModel.Um7, new SerialAddress("line", 115_200), Math.PI, 0),
            new(),
            new("imu")
        );
        new Wire(
            session,
            new SimulatedUm(new(Grids.Of(1, 1, 1, (_, _) => false), default), isUm7, roll, 0, new(1))
        ).Run(0, 1);
        Assert.Equal(DeviceStatus.Error, session.Monitor.Health.Status);
        Assert.Contains(words, session.Monitor.Health.Message.Replace("-0.0", "0.0"));
    }
}
