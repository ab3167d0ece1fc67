namespace VehiclePlanner.Tests;

public sealed class CoveredScannerTests
{
    private const float NoEcho = float.PositiveInfinity;

    [Theory]
    [InlineData(-135, 135, 0.055f, true)]
    [InlineData(-135, 135, float.NaN, true)]
    [InlineData(-135, 135, NoEcho, true)]
    [InlineData(0, 135, 0.1f, true)]
    [InlineData(-60, -45, 0.2f, true)]
    [InlineData(-6, 6, 0.03f, true)]
    [InlineData(-3, 3, float.NaN, false)]
    [InlineData(80, 135, 0.05f, false)]
    [InlineData(-90, 90, NoEcho, false)]
    [InlineData(-20, 20, 0.3f, false)]
    public void ASectorThatShowsNothingCountsIfItIsWideAndAhead(double from, double to, float range, bool isCovered)
    {
        double seconds = SecondsCovered(_ => 5, degrees => degrees >= from && degrees <= to ? range : 5);
        Assert.Equal(isCovered, seconds > 0.3);
    }

    [Theory]
    [InlineData(3, true)]
    [InlineData(0.2, false)]
    public void ScatteredBlindBeamsCountIfTheyAreMost(double blindDegreesInFour, bool isCovered)
    {
        double seconds = SecondsCovered(_ => 5, degrees => (degrees + 135) % 4 < blindDegreesInFour ? 0.04f : 5);
        Assert.Equal(isCovered, seconds > 0.3);
    }

    [Fact]
    public void OpenGroundIsNoCover() =>
        Assert.Equal(0, SecondsCovered(degrees => degrees > 125 ? 19 : NoEcho, _ => NoEcho));

    /// <summary>
    /// Half a second of scans of one kind, and then half a second of another. Each gives a range by bearing.
    /// </summary>
    private static double SecondsCovered(Func<double, float> before, Func<double, float> after)
    {
        var detector = new CoveredScannerDetector(
            new LidarMount(new(0.337, 0, 0), UpsideDown: false),
            VehicleModel.HuskyA200.Body,
            0.44
        );
        var scan = new LaserScan
        {
            Count = 541,
            StartAngle = -135 * Angles.Degree,
            Step = 0.5 * Angles.Degree,
        };
        for (int count = 0; count < 50; count++)
        {
            scan.Time = count * 0.02;
            for (int beam = 0; beam < scan.Count; beam++)
                scan.Ranges[beam] = (count < 25 ? before : after)(beam / 2.0 - 135);
            detector.Add(scan, new BeamKind[scan.Count], tilt: default);
        }

        return detector.CoveredSeconds;
    }
}
