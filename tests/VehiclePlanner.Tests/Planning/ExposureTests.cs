namespace VehiclePlanner.Tests;

public sealed class ExposureTests
{
    [Fact]
    public void TheClosedFormAgreesWithNumericalIntegration()
    {
        var random = new SeededRandom(7);
        int compared = 0;
        for (int trial = 0; trial < 400; trial++)
        {
            var threat = new Threat(
                "t",
                new(1, -2),
                random.Between(0.1, 20),
                trial % 2 * random.Between(0, 3),
                trial % 4 < 2 ? double.PositiveInfinity : random.Between(3, 9)
            );
            Point2 from = new(random.Between(-9, 9), random.Between(-9, 9));
            Point2 to = from + Point2.Polar(trial % 3 == 0 ? 0.3 : 12, random.Between(0, 7));

            // The numerical sum is too coarse for a segment that grazes the threat.
            if (threat.Position.SquaredDistanceToSegment(from, to) <= 0.01)
                continue;
            double closedForm = threat.Along(from, to, from.DistanceTo(to));
            Assert.Equal(1, closedForm / Integrate(threat.LevelAt, from, to), 1e-5);
            compared++;
        }

        Assert.InRange(compared, 380, 400);
    }

    [Theory]
    [InlineData(-1, 1, 0, double.PositiveInfinity)]
    [InlineData(0, 1, 0, double.PositiveInfinity)]
    [InlineData(1, 2, 0, 0.5)]
    [InlineData(-2, -1, 0, 0.5)]
    [InlineData(-2, 2, 1, 3)]
    [InlineData(0, 0, 0, 0)]
    public void SegmentsInLineWithAThreatAreNeverNaN(double from, double to, double minRadius, double expected)
    {
        foreach (double maxRadius in (double[])[100, double.PositiveInfinity])
            Assert.Equal(
                expected,
                new Threat("t", default, 1, minRadius, maxRadius).Along(new(from, 0), new(to, 0), to - from),
                12
            );
    }

    [Fact]
    public void BeyondTheOuterRadiusTheLevelIsConstant() =>
        Assert.Equal(10 * 8 / 4.0, new Threat("t", default, 8, 0, 2).Along(new(5, 0), new(5, 10), 10), 12);

    [Fact]
    public void HiddenGroundHasTheLevelOfOneOverTheArea()
    {
        OccupancyGrid map = Grids.Of(Yard.Width, Yard.Height, 0.05, Yard.IsSolid);
        var field = new ExposureField(map, [new("eye", new(3, 3), 5, 1, LineOfSight: true)]);
        Assert.True(field.Prepare(Fronts.NoDeadline));
        Assert.Equal(5 / 49.0, field.LevelAt(new(10, 3)), 12);
        Assert.Equal(1 / 140.0, field.LevelAt(new(9, 7)), 12);
        Assert.Equal(
            1,
            field.Along(new(9, 0.5), new(9.7, 9.5)) / Integrate(field.LevelAt, new(9, 0.5), new(9.7, 9.5)),
            1e-3
        );
    }

    [Theory]
    [InlineData(0, 0, double.PositiveInfinity)]
    [InlineData(0.01, 0, double.PositiveInfinity)]
    [InlineData(0.3, 1, double.PositiveInfinity)]
    [InlineData(0.3, 1, 4)]
    [InlineData(0.3, 7, 8)]
    [InlineData(20, 1, double.PositiveInfinity)]
    public void CoverNeverCostsMoreThanPlainSightOnOrOffTheMap(double severity, double minRadius, double maxRadius)
    {
        OccupancyGrid map = Grids.Of(Yard.Width, Yard.Height, 0.05, Yard.IsSolid);
        var threat = new Threat("eye", new(3, 3), severity, minRadius, maxRadius);
        var covered = new ExposureField(map, [threat with { LineOfSight = true }]);
        Assert.True(covered.Prepare(Fronts.NoDeadline));
        var random = new SeededRandom(3);
        for (int trial = 0; trial < 30; trial++)
        {
            Point2 from = new(random.Between(5, 20), random.Between(-5, 15));
            Point2 to = new(random.Between(5, 20), random.Between(-5, 15));
            double exposure = covered.Along(from, to);
            Assert.InRange(exposure, 0, threat.Along(from, to, from.DistanceTo(to)) * (1 + 1e-9));
            Assert.Equal(Integrate(covered.LevelAt, from, to), exposure, exposure * 0.01);
        }
    }

    /// <summary>Walking this segment cell by cell would never end.</summary>
    [Fact]
    public void OnlyThePartOfASegmentThatIsOnTheMapIsWalked()
    {
        OccupancyGrid map = Grids.Of(Yard.Width, Yard.Height, 0.05, Yard.IsSolid);
        var field = new ExposureField(map, [new("eye", new(3, 3), 5, LineOfSight: true)]);
        Assert.True(field.Prepare(Fronts.NoDeadline));
        double beyondTheMap = 5 / 11.0;
        Assert.Equal(field.Along(new(5, 3), new(14, 3)) + beyondTheMap, field.Along(new(5, 3), new(1e11, 3)), 1e-4);
    }

    [Fact]
    public void AnOptionsOwnExposureAdmitsItAsALimit()
    {
        var random = new SeededRandom(1);
        foreach (long units in Enumerable.Range(0, 1000).Select(_ => (long)Math.Exp(random.Between(0, 32))))
            Assert.Equal(
                (units, units - 1),
                (Units.OfLimit(Units.ToExposure(units)), Units.OfLimit(Math.BitDecrement(Units.ToExposure(units))))
            );
    }

    private static double Integrate(Func<Point2, double> level, Point2 from, Point2 to) =>
        Enumerable.Range(0, 20_000).Average(step => level(from.Toward(to, (step + 0.5) / 20_000)))
        * from.DistanceTo(to);
}
