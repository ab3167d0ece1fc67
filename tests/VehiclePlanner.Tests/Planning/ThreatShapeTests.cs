namespace VehiclePlanner.Tests;

/// <summary>Ranges, sectors, uncertain positions, zones and layers, each against sums from its definition.</summary>
public sealed class ThreatShapeTests
{
    private const double Endless = double.PositiveInfinity;

    private static readonly OccupancyGrid Map = Grids.Of(Yard.Width, Yard.Height, 0.05, Yard.IsSolid);

    [Theory]
    [InlineData(6, 0, 360)]
    [InlineData(Endless, 30, 60)]
    [InlineData(7, -170, 180)]
    [InlineData(5, 100, 300)]
    [InlineData(Endless, 350, 181)]
    public void ARangeAndASectorAgreeWithTheirDefinition(double range, double yawDegrees, double widthDegrees)
    {
        var threat = new Threat("t", new(7, 5), 3, 1, 4) { Range = range, Sector = new(yawDegrees, widthDegrees) };
        ExposureField field = Prepared(new ExposureSources([threat]));
        foreach ((Point2 from, Point2 to) in Segments())
        {
            Assert.Equal(LevelByDefinition(threat, to), field.LevelAt(to), 1e-12);
            Assert.Equal(LevelByDefinition(threat, to) > 0, field.Sees(0, to));
            Assert.Equal(Integrate(point => LevelByDefinition(threat, point), from, to), field.Along(from, to), 0.01);
        }
    }

    [Fact]
    public void ASegmentCloseBehindACameraCostsNothingAndOneThroughItsLensIsUnusable()
    {
        ExposureField field = Prepared(new ExposureSources([new("t", default, 1) { Sector = new(0, 90) }]));
        Assert.Equal(0, field.Along(new(-1e-9, -1), new(-1e-9, 1)));
        Assert.Equal(Endless, field.Along(new(-1, 0), new(1, 0)));
    }

    [Theory]
    [InlineData(1, 0.5, Endless, Endless, 360)]
    [InlineData(2, 1, 3, Endless, 360)]
    [InlineData(0.5, 0.3, Endless, 5, 360)]
    [InlineData(1, 0.5, Endless, 6, 70)]
    [InlineData(0.3, 1, 4, Endless, 250)]
    [InlineData(4, 1, Endless, 2, 90)]
    [InlineData(0.03, 1, Endless, Endless, 20)]
    public void AnUncertainThreatsLevelIsTheMeanOverWhereItMayBe(
        double sigma,
        double minRadius,
        double maxRadius,
        double range,
        double widthDegrees
    )
    {
        var threat = new Threat("t", new(7, 5), 3, minRadius, maxRadius)
        {
            Sigma = sigma,
            Range = range,
            Sector = new(40, widthDegrees),
        };
        ExposureField field = Prepared(new ExposureSources([threat]));
        Point2 onEdge = threat.Position + Point2.Polar(4.5, (40 + widthDegrees / 2) * Angles.Degree);
        foreach (
            Point2 point in Segments().Take(8).Select(segment => segment.To).Append(threat.Position).Append(onEdge)
        )
        {
            double mean = MeanByDefinition(threat, point);
            Assert.Equal(mean, field.LevelAt(point), 0.01 * mean + 2e-4);
        }

        foreach ((Point2 from, Point2 to) in Segments().Take(20))
        {
            double sum = Integrate(field.LevelAt, from, to);
            Assert.Equal(sum, field.Along(from, to), 1e-3 * sum + 1e-5);
        }
    }

    /// <summary>At the centre the mean is known: s / sigma² times ln(sigma / r) + 0.558, for a small r.</summary>
    [Fact]
    public void WithNoMinRadiusAnUncertainThreatIsHeldConstantWithinAHundredthOfItsSigma()
    {
        ExposureField field = Prepared(new ExposureSources([new("t", default, 8) { Sigma = 2 }]));
        Assert.Equal(8 / 4.0 * (Math.Log(100) + 0.558), field.LevelAt(default), 0.01);
        Assert.True(double.IsFinite(field.Along(new(-1, 0), new(1, 0))));
        Assert.Equal(8e-6, field.LevelAt(new(1000, 0)), 1e-9);
    }

    [Theory]
    [InlineData(0, Endless, Endless)]
    [InlineData(0, 0.5, Endless)]
    [InlineData(0, 3, 5)]
    [InlineData(0.4, Endless, Endless)]
    [InlineData(3, 6, Endless)]
    public void UntilItIsPreparedAnUncertainThreatIsNeverUnderstated(double minRadius, double maxRadius, double range)
    {
        var threat = new Threat("t", new(3, 3), 2, minRadius, maxRadius) { Sigma = 1, Range = range };
        var field = new ExposureField(Map, new ExposureSources([threat]), earlier: null);
        ExposureField meanwhile = field.UntilPrepared();
        Assert.True(meanwhile.IsProvisional);
        Assert.True(field.Prepare(Fronts.NoDeadline));
        for (double x = 3; x < 20; x += 0.02)
            Assert.InRange(field.LevelAt(new(x, 3)), 0, meanwhile.LevelAt(new(x, 3)));
    }

    [Theory]
    [InlineData(0, Endless, 360)]
    [InlineData(0, 8, 100)]
    [InlineData(0.6, Endless, 360)]
    [InlineData(0.4, 8, 220)]
    public void CoverCombinesWithEveryShape(double sigma, double range, double widthDegrees)
    {
        var threat = new Threat("t", new(3, 3), 0.4, 1)
        {
            Sigma = sigma,
            Range = range,
            Sector = new(30, widthDegrees),
        };
        ExposureField open = Prepared(new ExposureSources([threat]));
        ExposureField covered = Prepared(new ExposureSources([threat with { LineOfSight = true }]));
        int sheltered = 0;
        foreach ((Point2 from, Point2 to) in Segments())
        {
            double exposure = covered.Along(from, to);
            Assert.Equal(Integrate(covered.LevelAt, from, to), exposure, 0.005 * exposure + 2e-4);
            Assert.InRange(exposure, 0, open.Along(from, to) * 1.002 + 1e-6);
            sheltered += exposure < 0.95 * open.Along(from, to) ? 1 : 0;
        }

        Assert.True(sheltered > 0);
    }

    [Fact]
    public void APostHidesLittleFromAnObserverWhoMayStandToEitherSide()
    {
        OccupancyGrid map = Grids.Of(40, 20, 0.5, (x, y) => x is > 10 and < 11 && y is > 9.5 and < 10.5);
        var threat = new Threat("t", new(5, 10), 50, LineOfSight: true);
        var field = new ExposureField(map, [threat, threat with { Sigma = 2 }]);
        Assert.True(field.Prepare(Fronts.NoDeadline));
        Assert.Equal(1 / 800.0, field.Terms[0].LevelAt(new(25, 10)), 12);
        Assert.InRange(field.Terms[1].LevelAt(new(25, 10)), 0.5 * 50 / 400, 50 / 400.0);
    }

    [Fact]
    public void AnExposureZoneCostsItsLevelForEachMetreInside()
    {
        Point2[] horseshoe = [new(2, 2), new(12, 2), new(12, 8), new(9, 8), new(9, 4), new(5, 4), new(5, 8), new(2, 8)];
        static double Level(Point2 point)
        {
            bool isInGap = point is { X: > 5 and < 9, Y: > 4 };
            return point is { X: > 2 and < 12, Y: > 2 and < 8 } && !isInGap ? 0.5 : 0;
        }

        foreach (Point2[] polygon in (Point2[][])[horseshoe, [.. Enumerable.Reverse(horseshoe)]])
        {
            Zone[] zones = [new("a", ZoneKind.Exposure, polygon) { Level = 0.5 }, new("b", ZoneKind.Slow, polygon)];
            ExposureField field = Prepared(new ExposureSources([]) { Zones = zones });
            Assert.Equal(0.5 * Math.Sqrt(8), field.Along(new(0, 0), new(4, 4)), 9);
            foreach ((Point2 from, Point2 to) in Segments())
            {
                Assert.Equal(Level(to), field.LevelAt(to));
                Assert.Equal(Integrate(Level, from, to), field.Along(from, to), 0.005);
            }
        }
    }

    [Fact]
    public void ALayerCostsEachCellsLevelForEachMetreInIt()
    {
        float[] levels = [.. Enumerable.Range(0, 40).Select(cell => cell % 7 / 4f)];
        var origin = new Pose2(5, 0, 0.4);
        double Level(Point2 point)
        {
            Point2 cell = (point - origin.Position).Rotated(Point2.Polar(1 / 1.25, -0.4));
            return cell is { X: >= 0 and < 8, Y: >= 0 and < 5 } ? levels[(int)cell.Y * 8 + (int)cell.X] : 0;
        }

        ExposureField field = Prepared(new ExposureSources([]) { Layers = [new("mud", 8, 5, 1.25, origin, levels)] });
        foreach ((Point2 from, Point2 to) in Segments())
        {
            Assert.Equal(Level(to), field.LevelAt(to));
            Assert.Equal(Integrate(Level, from, to), field.Along(from, to), 0.01);
        }
    }

    [Fact]
    public void OnlyTheTermsThatChangedAreNewAndWhatWasPreparedIsKept()
    {
        Threat[] before =
        [
            new("a", new(3, 3), 1, LineOfSight: true) { Sector = new(0, 90) },
            new("b", new(9, 2), 1) { Sigma = 1 },
            new("c", new(1, 1), 1),
        ];
        Threat[] after = [before[0] with { Sector = new(45, 90) }, before[1] with { Id = "renamed" }, before[2]];
        ExposureField first = Prepared(new ExposureSources(before));
        var second = new ExposureField(Map, new ExposureSources(after), first);
        Assert.Same(second, second.UntilPrepared());
        Assert.Equal([false, true, true], [.. Enumerable.Range(0, 3).Select(IsSame)]);

        bool IsSame(int index) => second.Terms[index].CostsSameAs(first.Terms[index]);
    }

    [Fact]
    public void AFieldWhosePreparationWasCutShortOverstates()
    {
        var sources = new ExposureSources([new("a", new(3, 3), 5, LineOfSight: true) { Sigma = 0.5 }]);
        ExposureField whole = Prepared(sources);
        var field = new ExposureField(Map, sources, earlier: null);
        int interruptions = 0;
        while (!field.Prepare(Fronts.NoDeadline.Repeat([20, 20, 20])))
        {
            Assert.True(field.Along(new(9, 1), new(9, 9)) > whole.Along(new(9, 1), new(9, 9)));
            Assert.True(field.LevelAt(new(9, 7)) > whole.LevelAt(new(9, 7)));
            interruptions++;
        }

        Assert.InRange(interruptions, 2, 100);
        Assert.Equal(whole.Along(new(9, 1), new(9, 9)), field.Along(new(9, 1), new(9, 9)));
    }

    [Fact]
    public void ReadingAFieldAllocatesNothing()
    {
        var threat = new Threat("a", new(3, 3), 1, LineOfSight: true) { Sector = new(0, 200), Range = 9 };
        var sources = new ExposureSources([threat, threat with { Sigma = 0.5 }])
        {
            Zones = [new("z", ZoneKind.Exposure, [new(0, 0), new(9, 1), new(4, 2), new(5, 9)]) { Level = 1 }],
            Layers = [new("mud", 2, 1, 5, default, [1, 2])],
        };
        ExposureField field = Prepared(sources);
        (Point2 From, Point2 To)[] segments = [.. Segments()];
        Deadline deadline = Fronts.NoDeadline;
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            foreach ((Point2 from, Point2 to) in segments)
                _ = field.Along(from, to) + field.LevelAt(to) + (field.Prepare(deadline) ? 0 : 1);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated();
        Assert.Equal(0, Allocated());
    }

    private static ExposureField Prepared(ExposureSources sources)
    {
        var field = new ExposureField(Map, sources);
        Assert.True(field.Prepare(Fronts.NoDeadline));
        return field;
    }

    /// <summary>Short and long ones, on the map and off it.</summary>
    private static IEnumerable<(Point2 From, Point2 To)> Segments()
    {
        var random = new SeededRandom(11);
        for (int trial = 0; trial < 60; trial++)
        {
            Point2 to = new(random.Between(0, 14), random.Between(0, 10));
            yield return (to + Point2.Polar(trial % 3 == 0 ? 0.4 : 9, random.Between(0, 7)), to);
        }
    }

    private static double LevelByDefinition(Threat threat, Point2 point)
    {
        Point2 ray = point - threat.Position;
        Sector sector = threat.Sector ?? new Sector(0, 360);
        double aside = Math.Abs(Angles.Wrap(ray.Bearing - sector.YawDegrees * Angles.Degree)) / Angles.Degree;
        if (ray.Length > threat.Range || aside > sector.WidthDegrees / 2)
            return 0;
        return threat.Severity / Math.Pow(Math.Clamp(ray.Length, threat.MinRadius, threat.MaxRadius), 2);
    }

    /// <summary>Over places on a sunflower's spiral that are all equally likely.</summary>
    private static double MeanByDefinition(Threat threat, Point2 point)
    {
        const int places = 100_000;
        double goldenAngle = Math.PI * (3 - Math.Sqrt(5));
        double sum = 0;
        for (int place = 0; place < places; place++)
        {
            double error = threat.Sigma * Math.Sqrt(-2 * Math.Log((place + 0.5) / places));
            sum += LevelByDefinition(threat, point - Point2.Polar(error, place * goldenAngle));
        }

        return sum / places;
    }

    private static double Integrate(Func<Point2, double> level, Point2 from, Point2 to) =>
        Enumerable.Range(0, 5000).Average(step => level(from.Toward(to, (step + 0.5) / 5000))) * from.DistanceTo(to);
}
