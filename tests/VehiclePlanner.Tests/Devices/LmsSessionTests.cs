namespace VehiclePlanner.Tests;

public sealed class LmsSessionTests
{
    private static readonly LidarSettings Usual = new(new TcpAddress("localhost", 2111), LidarMount.Centred);

    private readonly SensorInbox scans = new();
    private readonly DeviceMonitor monitor = new("lidar");
    private readonly SimulatedLms scanner = new(
        new Optics(
            new(Grids.Of(Yard.Width, Yard.Height, 0.05, Yard.IsSolid), new(2, 6, 0)),
            default,
            Optics.UsualHeightMetres,
            new(1)
        ),
        false,
        new(1)
    );

    [Theory]
    [InlineData(2111, 5000, 541)]
    [InlineData(2112, 5000, 541)]
    [InlineData(2111, 2500, 1081)]
    public void EitherDialectAndRateIsTakenAsFound(int port, int rate, int beams)
    {
        scanner.Rate = rate;
        Wire wire = Connect(Usual with { Address = new TcpAddress("localhost", port) });
        wire.Run(0, 0.5);
        var scan = new LaserScan();
        Assert.Equal((true, beams, DeviceStatus.Ok), (scans.TryTake(scan), scan.Count, monitor.Health.Status));
        Assert.Equal(4.9, scan.Ranges[beams / 2], 0.06);
        Assert.DoesNotMatch("mLMPsetscancfg|mEEwriteall|EIHstCola", Encoding.Latin1.GetString([.. wire.Sent]));
    }

    [Fact]
    public void RequestsAreTheKnownBytes()
    {
        Wire binary = Connect(Usual with { Dialect = ColaDialect.ColaB });
        Wire text = Connect(Usual with { ScanRateHz = 25 });
        binary.Run(0, 0.5);
        Assert.StartsWith(
            "0202020200000017734D4E205365744163636573734D6F64652003F4724744B3",
            Convert.ToHexString([.. binary.Sent])
        );
        Assert.EndsWith("020202020000001173454E204C4D447363616E64617461200133", Convert.ToHexString([.. binary.Sent]));
        text.Run(0, 0.1);
        Assert.StartsWith(
            "\u0002sMN SetAccessMode 03 F4724744\u0003\u0002sRN LMPscancfg\u0003"
                + "\u0002sMN mLMPsetscancfg 9C4 01 9C4 FFF92230 225510\u0003",
            Encoding.ASCII.GetString([.. text.Sent])
        );
    }

    [Fact]
    public void ALongWarmUpIsReportedAndWaitedOut()
    {
        scanner.WarmUpSeconds = 60;
        Wire wire = Connect(Usual with { ScanRateHz = 25 });
        wire.Run(0, 59);
        Assert.Equal(DeviceStatus.WarmingUp, monitor.Health.Status);
        wire.Run(59, 61);
        Assert.Equal(DeviceStatus.Ok, monitor.Health.Status);
        Assert.Equal(2, Encoding.ASCII.GetString([.. wire.Sent]).Split("SetAccessMode").Length);
    }

    [Fact]
    public void AScannerThatDoesNotAnswerIsRetriedInBothDialectsUntilItDoes()
    {
        Wire wire = Connect(Usual);
        wire.IsCut = true;
        wire.Run(0, 30);
        Assert.Equal(DeviceStatus.Silent, monitor.Health.Status);
        Assert.Contains("port and dialect", monitor.Health.Remedy);
        Assert.Contains(
            "\u0002\u0002\u0002\u0002",
            Encoding.Latin1.GetString([.. wire.Sent]),
            StringComparison.Ordinal
        );
        wire.IsCut = false;
        wire.Run(30, 35);
        Assert.Equal(DeviceStatus.Ok, monitor.Health.Status);
    }

    [Fact]
    public void SilenceIsNoticedLongBeforeTheLinkIsGivenUp()
    {
        Wire wire = Connect(Usual);
        wire.Run(0, 1);
        wire.IsCut = true;
        wire.Run(1, 1.6);
        Assert.Equal((DeviceStatus.Silent, false), (monitor.Health.Status, wire.Session.HasGivenUp));
        wire.Run(1.6, 6.2);
        Assert.True(wire.Session.HasGivenUp);
    }

    [Fact]
    public void ARefusalIsGivenInWords()
    {
        var session = new LmsSession(Usual with { ScanRateHz = 25 }, scans, monitor);
        session.Begin(0);
        session.Receive(
            "\u0002sAN SetAccessMode 1\u0003\u0002sSI 2 1\u0003"u8
                + "\u0002sRA LMPscancfg 1388 1 1388 FFF92230 225510\u0003\u0002sFA 11\u0003"u8,
            0
        );
        Assert.Equal(
            "The scanner refused 'sMN mLMPsetscancfg': sFA 17, there is a bad character in the text.",
            monitor.Health.Message
        );
    }

    [Fact]
    public void ASerialLineIsAskedForNoMoreScansThanItCarries()
    {
        Connect(Usual with { Address = new SerialAddress("line", 115_200) }).Run(0, 10);
        Assert.InRange(monitor.GoodMessages, 25, 10 * 11_520 / (541 * 5));
        Assert.Equal(DeviceStatus.Ok, monitor.Health.Status);
    }

    [Theory]
    [InlineData(1, "lidarError", "fault", false)]
    [InlineData(2, "lidarWarning", "getting dirty", true)]
    [InlineData(3, "lidarError", "fault", false)]
    [InlineData(4, "lidarError", "too dirty", false)]
    [InlineData(5, "lidarError", "too dirty", false)]
    public void DirtWarnsAndThenEndsTheUseOfScans(int status, string code, string words, bool isUsed)
    {
        scanner.ScanStatus = status;
        Wire wire = Connect(Usual);
        wire.Run(0, 0.5);
        Assert.Equal(code, Problems.OfDevice("lidar", monitor.Health)?.Code);
        Assert.Contains(words, monitor.Health.Message);
        Assert.Equal(isUsed, scans.TryTake(new LaserScan()));

        scanner.ScanStatus = 0;
        wire.Run(0.5, 0.6);
        Assert.Null(Problems.OfDevice("lidar", monitor.Health));
    }

    [Theory]
    [InlineData(50, 0.05f)]
    [InlineData(ScannerCover.NoEcho, float.PositiveInfinity)]
    [InlineData(ScannerCover.Dazzled, float.NaN)]
    public void ACoverHidesItsSectorAlone(int millimetres, float metres)
    {
        const int ahead = 270;
        const int left = 450;
        scanner.Cover = new ScannerCover(millimetres, FromDegrees: 10, ToDegrees: 100);
        var scan = new LaserScan();

        Connect(Usual).Run(0, 0.5);

        Assert.True(scans.TryTake(scan));
        Assert.Equal(metres, scan.Ranges[left], 0.04f);
        Assert.Equal(4.9, scan.Ranges[ahead], 0.06);
    }

    private Wire Connect(LidarSettings settings) => new(new LmsSession(settings, scans, monitor), scanner);
}
