namespace VehiclePlanner.Tests;

/// <summary>The links' costs are right, whatever was priced before, and a change costs only its own work.</summary>
public sealed class PricingTests
{
    private static readonly OccupancyGrid Map = Grids.Of(20, 20, 0.1, (x, y) => x is > 9 and < 10 && y is > 5 and < 12);
    private static readonly Roadmap Roadmap = new(ClearanceField.ForDriving(Map, false), new() { Nodes = 600 });

    [Theory]
    [InlineData(0, double.PositiveInfinity)]
    [InlineData(2, double.PositiveInfinity)]
    [InlineData(0, 0.5)]
    [InlineData(1, 7)]
    public void TheVectorCodeAgreesWithTheScalar(double minRadius, double maxRadius)
    {
        var block = new LinkBlock(Roadmap);
        double[] exposures = new double[LinkBlock.Size];
        foreach (Point2 position in (Point2[])[new(6, 14), new(-300, 8), Roadmap.Nodes[200]])
        {
            var threat = new Threat("t", position, 3, minRadius, maxRadius);
            for (int number = 0; number < block.BlockCount; number++)
            {
                block.Load(number);
                ThreatIntegrals.Along(block, threat, exposures);
                for (int link = 0; link < block.Count; link++)
                {
                    double scalar = threat.Along(block.From(link), block.To(link), block.Lengths[link]);
                    Assert.InRange(exposures[link], scalar * (1 - 1e-11), scalar * (1 + 1e-11));
                }
            }
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(12)]
    public void EachLinkCostsWhatTheFieldSays(int count)
    {
        var random = new SeededRandom(count);
        var field = new ExposureField(Map, Enumerable.Range(0, count).Select(_ => AnyThreat(random)));
        CostGraph graph = Priced(field, ObstacleSet.None);
        for (int node = 0; node < Roadmap.Nodes.Length; node++)
        {
            for (int arc = graph.First[node]; arc < graph.End[node]; arc++)
            {
                long expected = Units.OfExposure(field.Along(Roadmap.Nodes[node], Roadmap.Nodes[graph.Head[arc]]));
                Assert.InRange(graph.Secondary[arc], expected - expected / 1e12 - 1, expected + expected / 1e12 + 1);
            }
        }
    }

    /// <summary>Threats and discs come, go and move, across the count at which the storage changes.</summary>
    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 4)]
    [InlineData(3, 10)]
    public void AfterAnyChangesAndInterruptionsTheCostsAreThoseOfAFreshPricing(int seed, int count)
    {
        var random = new SeededRandom(seed);
        var clock = new StepClock();
        RoadmapGraph graph = NewGraph();
        List<Threat> threats = [.. Enumerable.Range(0, count).Select(_ => AnyThreat(random))];
        List<Point2> discs = [];
        ExposureField field = null;
        for (int turn = 0; turn < 40; turn++)
        {
            Change(threats, random, () => AnyThreat(random));
            Change(discs, random, () => AnyPoint(random));
            field = new ExposureField(Map, threats, field);
            field.Prepare(Fronts.NoDeadline);
            var obstacles = new ObstacleSet(discs.Count, turn < 30 ? 0.1 : 0.8);
            obstacles.Fill(discs);
            if (turn % 20 > 12)
                obstacles.Zones = turn % 2 == 0 ? KeepOut : KeepOut.Widened(random.Next());
            if (random.Next() < 0.4)
            {
                clock.ReadingsLeft = (int)random.Between(2, 40);
                graph.Price(field, obstacles, new Deadline(clock, workPerCheck: 500).Start(budgetMs: 10));
                continue;
            }

            Assert.True(graph.Price(field, obstacles, Fronts.NoDeadline));
            Arc[] usable = [.. graph.Graph.UsableArcs()];
            Assert.True(usable.SequenceEqual(Priced(field, obstacles).UsableArcs()), $"turn {turn}");
            Assert.Equal(OpenArcs(field, obstacles), usable.Length);
        }
    }

    [Theory]
    [InlineData(4, 0.4)]
    [InlineData(64, 0.06)]
    public void AThreatThatMovesIsAllThatIsIntegratedAgain(int count, double mostShare)
    {
        RoadmapGraph graph = NewGraph();
        Threat[] threats = [.. Enumerable.Range(0, count).Select(index => new Threat($"{index}", new(index, 3), 1))];
        int fresh = ChecksToPrice(graph, new ExposureField(Map, threats), ObstacleSet.None);
        threats[1] = threats[1] with { Position = new(7, 7) };
        int moved = ChecksToPrice(graph, new ExposureField(Map, threats), ObstacleSet.None);
        Assert.InRange(moved, 1, mostShare * fresh);
    }

    [Fact]
    public void OnlyTheLinksNearANewObstacleAreCheckedAgain()
    {
        var closed = new ClosedLinks(Roadmap, new LinkBlock(Roadmap).BlockCount);
        var obstacles = new ObstacleSet(2, 0.1) { Zones = KeepOut };
        int CheckStaleBlocks()
        {
            var block = new LinkBlock(Roadmap);
            closed.Notice(obstacles);
            int[] stale = [.. Enumerable.Range(0, block.BlockCount).Where(closed.IsStale)];
            foreach (int number in stale)
            {
                block.Load(number);
                closed.Check(block, obstacles);
            }

            return stale.Length;
        }

        obstacles.Add(new(15, 15));
        int all = CheckStaleBlocks();
        Assert.Equal(0, CheckStaleBlocks());
        obstacles.Add(new(2, 2));
        Assert.InRange(CheckStaleBlocks(), 1, all / 5);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(12)]
    public void RepricingAllocatesNothing(int count)
    {
        var random = new SeededRandom(count);
        RoadmapGraph graph = NewGraph();
        Threat[] threats = [.. Enumerable.Range(0, count).Select(_ => AnyThreat(random) with { LineOfSight = true })];
        var obstacles = new ObstacleSet(2, 0.1);
        Deadline deadline = Fronts.NoDeadline;
        long allocated = 0;
        ExposureField field = null;
        for (int turn = 0; turn < 3; turn++)
        {
            threats[0] = threats[0] with { Position = AnyPoint(random) };
            field = new ExposureField(Map, threats, field);
            field.Prepare(deadline);
            obstacles.Fill([AnyPoint(random)]);
            long before = GC.GetAllocatedBytesForCurrentThread();
            graph.Price(field, obstacles, deadline);
            allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, allocated);
    }

    private static ZoneSet KeepOut { get; } =
        new([new Zone("z", ZoneKind.KeepOut, [new(3, 8), new(6, 8), new(4, 12)])]);

    private static RoadmapGraph NewGraph() => new(Roadmap, new NestedGrids(0));

    private static CostGraph Priced(ExposureField field, ObstacleSet obstacles)
    {
        RoadmapGraph graph = NewGraph();
        graph.Price(field, obstacles, Fronts.NoDeadline);
        return graph.Graph;
    }

    private static int OpenArcs(ExposureField field, ObstacleSet obstacles) =>
        2
        * Roadmap
            .Links.ToArray()
            .Select(link => (From: Roadmap.Nodes[link.A], To: Roadmap.Nodes[link.B]))
            .Where(link => obstacles.IsClear(link.From, link.To, Roadmap.Radius))
            .Count(link => Units.OfExposure(field.Along(link.From, link.To)) < CostGraph.Infinite);

    /// <summary>The deadline's checks stand for the work done.</summary>
    private static int ChecksToPrice(RoadmapGraph graph, ExposureField field, ObstacleSet obstacles)
    {
        var clock = new StepClock { ReadingsLeft = 1_000_000 };
        graph.Price(field, obstacles, new Deadline(clock).Start(budgetMs: 10));
        return (int)(1_000_000 - clock.ReadingsLeft);
    }

    private static Point2 AnyPoint(SeededRandom random) => new(random.Between(-1, 21), random.Between(-1, 21));

    /// <summary>Some stand on a node with no inner radius, which makes its links unusable.</summary>
    private static Threat AnyThreat(SeededRandom random) =>
        random.Next() switch
        {
            < 0.2 => new("t", Roadmap.Nodes[(int)random.Between(0, 600)], 1),
            < 0.35 => new("t", AnyPoint(random), 2, 0.5, LineOfSight: true),
            < 0.7 => new("t", AnyPoint(random), 5, 1, 6),
            _ => new("t", AnyPoint(random), random.Between(0, 3)),
        };

    private static void Change<T>(List<T> items, SeededRandom random, Func<T> make)
    {
        if (items.Count > 0 && random.Next() < 0.6)
            items.RemoveAt((int)random.Between(0, items.Count));
        if (random.Next() < 0.6)
            items.Insert((int)random.Between(0, items.Count), make());
    }
}
