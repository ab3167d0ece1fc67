using System.Numerics;
using CsCheck;

namespace VehiclePlanner.Tests;

/// <summary>The stated bound is never below the true error, which is judged in whole numbers.</summary>
public sealed class GuaranteedErrorTests
{
    private const int Levels = 16;
    private const int SmallNodes = 8;
    private const int GridSide = 9;
    private const int GridGoal = GridSide * GridSide - 1;

    private static readonly double[] Errors = [0, 1e-9, 0.005, 0.03, 0.1, 0.5, 1];
    private static readonly long[] MaxCosts = [1, 3, 40, 1_000_000, CostGraph.MaxCost];

    [Fact]
    public void SmallGraphsWithZerosLoopsAndParallelArcsAreCovered()
    {
        Gen<int> node = Gen.Int[0, SmallNodes - 1];
        Gen<Arc[]> graphs = Gen.Int[0, MaxCosts.Length - 1]
            .Select(size => MaxCosts[size])
            .SelectMany(most =>
                Gen.Select(node, node, Gen.Long[0, most], Gen.Long[0, most], (a, b, c, d) => new Arc(a, b, c, d)).Array[
                    0,
                    36
                ]
            );
        RandomGraphTests.Sample(Gen.Select(graphs, Gen.Int[0, Errors.Length - 1].Select(size => Errors[size])), trial =>
        {
            (Arc[] arcs, double error) = trial;
            CostGraph graph = CostGraph.FromArcs(SmallNodes, arcs);
            var options = new SearchOptions(Levels, MaxError: error);
            Front front = new FrontSearch(graph, Levels, 4096).Solve(0, SmallNodes - 1, options, Fronts.NoDeadline);
            (long, long)[] exact = RandomGraphTests.BruteForce(arcs);
            Fronts.AssertSound(front, graph, 0, SmallNodes - 1);
            Assert.Equal(exact.Length > 0 ? error : null, front.ErrorBound);
            Assert.Equal(exact.FirstOrDefault(), front.Points().FirstOrDefault());
            Assert.Equal(exact.LastOrDefault(), front.Points().LastOrDefault());
            AssertCovered(exact, front);
        });
    }

    [Fact]
    public void LongRoutesAreCoveredInEachOrderAndWithinALimitAndARange()
    {
        var random = new SeededRandom(1);
        for (int trial = 0; trial < 25; trial++)
        {
            CostGraph graph = Grid(random, MaxCosts[trial % MaxCosts.Length]);
            var search = new FrontSearch(graph, Levels);
            (long Primary, long Secondary)[] exact = Exact(search);
            long from = exact[(int)(random.Next() * exact.Length / 2)].Secondary;
            long limit = exact[^(1 + (int)(random.Next() * exact.Length / 2))].Secondary;
            foreach (double error in Errors)
            {
                var whole = new SearchOptions(Levels, MaxError: error);
                Check(whole);
                Check(whole with { Order = CostOrder.Swapped });
                Check(whole with { Order = CostOrder.Both, Limit = limit });
                Check(whole with { Limit = limit });
                Check(whole with { From = from });
                Check(whole with { From = from, Limit = limit });
            }

            void Check(SearchOptions options)
            {
                Front front = search.Solve(0, GridGoal, options, Fronts.NoDeadline);
                Assert.Equal((PlanStatus.Complete, options.MaxError), (front.Status, front.ErrorBound));
                AssertCovered(InRange(exact, options), front);
                Assert.InRange(front.Secondary(front.Count - 1), 0, options.Limit);
                if (options is { MaxError: >= 0.03, From: 0 })
                    Fronts.AssertSound(front, graph, 0, GridGoal, options.Limit);
            }
        }
    }

    [Fact]
    public void AnErrorOfZeroGivesTheExactFront()
    {
        var search = new FrontSearch(Grid(new SeededRandom(2), 1000), Levels);
        (long, long)[] exact = Exact(search);
        Assert.Equal(exact, search.Solve(0, GridGoal, new(Levels, MaxError: 0), Fronts.NoDeadline).Points());
        Assert.InRange(
            search.Solve(0, GridGoal, new(Levels, MaxError: 0.1), Fronts.NoDeadline).Count,
            2,
            exact.Length / 2
        );
    }

    [Theory]
    [InlineData(3, false)]
    [InlineData(1000, false)]
    [InlineData(1000, true)]
    public void WhereverTheSearchOrTheTracingIsCutTheStatedBoundHolds(long maxCost, bool hasRange)
    {
        var search = new FrontSearch(Grid(new SeededRandom(3), maxCost), Levels);
        (long Primary, long Secondary)[] exact = Exact(search);
        var options = new SearchOptions(Levels, MaxError: 0.01);
        if (hasRange)
            options = options with { From = exact[exact.Length / 4].Secondary, Limit = exact[^3].Secondary };
        var clock = new StepClock();
        var deadline = new Deadline(clock, workPerCheck: 20);
        HashSet<double> partialBounds = [];
        Front front = search.Front.Refuse(PlanStatus.TimedOut);
        for (int check = 1; front.Status != PlanStatus.Complete; check++)
        {
            Assert.InRange(check, 1, 100_000);
            int[] cuts = new int[Deadline.Phases];
            Array.Fill(cuts, Deadline.Never);
            cuts[0] = check;
            AssertCovered(InRange(exact, options), search.Solve(0, GridGoal, options, deadline.Repeat(cuts)));
            if (front is { Status: PlanStatus.Partial, ErrorBound: { } bound })
                partialBounds.Add(bound);

            // The clock ends the tracing too.
            clock.ReadingsLeft = check;
            AssertCovered(InRange(exact, options), search.Solve(0, GridGoal, options, deadline.Start(budgetMs: 10)));
        }

        Assert.True(partialBounds.Count > 3, "A search that gets further should prove more.");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(40)]
    [InlineData(300)]
    public void AFullPoolStatesTheBoundThatWasReached(int labels)
    {
        CostGraph graph = Grid(new SeededRandom(4), 1000);
        var options = new SearchOptions(Levels, MaxError: 0.001);
        Front front = new FrontSearch(graph, Levels, labels).Solve(0, GridGoal, options, Fronts.NoDeadline);
        Assert.Equal(PlanStatus.Partial, front.Status);
        Assert.True(front.ErrorBound > options.MaxError);
        Fronts.AssertSound(front, graph, 0, GridGoal);
        AssertCovered(Exact(new FrontSearch(graph, Levels)), front);
    }

    [Fact]
    public void BothEndsAreFoundInTheTimeThatIsKeptForTracing()
    {
        var search = new FrontSearch(Grid(new SeededRandom(7), 1000), Levels);
        (long, long)[] exact = Exact(search);
        int[] cuts = new int[Deadline.Phases];
        Array.Fill(cuts, Deadline.Never);
        cuts[0] = 1;
        Deadline deadline = new Deadline(TimeProvider.System, workPerCheck: 0).Repeat(cuts);
        Front front = search.Solve(0, GridGoal, new(Levels), deadline);
        Assert.Equal(PlanStatus.Partial, front.Status);
        Assert.Equal([exact[0], exact[^1]], front.Points());
    }

    [Fact]
    public void APlainSweepStatesNoBound()
    {
        var search = new FrontSearch(Grid(new SeededRandom(5), 1000), Levels);
        Assert.NotNull(search.Solve(0, GridGoal, new(Levels, MaxError: 0.1), Fronts.NoDeadline).ErrorBound);
        Assert.Null(search.Solve(0, GridGoal, new(Levels), Fronts.NoDeadline).ErrorBound);
    }

    [Fact]
    public void AQueryAllocatesNothing()
    {
        CostGraph graph = Grid(new SeededRandom(6), 1000);
        var options = new SearchOptions(Levels, MaxError: 0.01);
        Deadline deadline = Fronts.NoDeadline;
        new FrontSearch(graph, Levels).Solve(0, GridGoal, options, deadline);
        var search = new FrontSearch(graph, Levels);
        search.ReserveFor(0.01);

        long before = GC.GetAllocatedBytesForCurrentThread();
        Front front = search.Solve(0, GridGoal, options, deadline);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.True(front.Count > 10);
    }

    [Fact]
    public void TheLibraryStatesItsBound()
    {
        var planner = new MapPlanner(Grids.Of(Yard.Width, Yard.Height, 0.1, Yard.IsSolid), nodes: 300);
        Threat[] threats = [new("a", new(7, 1.5), 1)];
        Assert.Null(planner.Plan(new(2, 3), new(12, 3), threats).ErrorBound);
        planner.MaxError = 0.02;
        Assert.Equal(0.02, planner.Plan(new(2, 3), new(12, 3), threats).ErrorBound);
        Assert.Throws<ArgumentOutOfRangeException>(() => planner.MaxError = double.NaN);
    }

    /// <summary>Arcs both ways, whose costs mostly trade off. Some are doubled, and some have a cost of zero.</summary>
    private static CostGraph Grid(SeededRandom random, long maxCost)
    {
        List<Arc> arcs = [];
        void Join(int from, int to)
        {
            long primary = (long)(random.Next() * (maxCost + 1));
            long secondary = random.Next() < 0.05 ? 0 : (long)((maxCost - primary) * random.Between(0.7, 1) + 0.5);
            arcs.Add(new Arc(from, to, primary, secondary));
            arcs.Add(new Arc(to, from, primary, secondary));
            if (random.Next() < 0.03)
                arcs.Add(new Arc(from, to, secondary, primary));
        }

        for (int node = 0; node < GridGoal; node++)
        {
            if ((node + 1) % GridSide != 0)
                Join(node, node + 1);
            if (node + GridSide <= GridGoal)
                Join(node, node + GridSide);
        }

        return CostGraph.FromArcs(GridGoal + 1, [.. arcs]);
    }

    private static (long Primary, long Secondary)[] Exact(FrontSearch search) =>
        search.Solve(0, GridGoal, new(Levels, Method: Method.Exact), Fronts.NoDeadline).Points();

    private static (long, long)[] InRange((long Primary, long Secondary)[] exact, SearchOptions options) =>
        [.. exact.Where(point => point.Secondary >= options.From && point.Secondary <= options.Limit)];

    private static void AssertCovered((long Primary, long Secondary)[] exact, Front front)
    {
        if (front.ErrorBound is not { } bound)
            return;
        const int fractionBits = 100;
        var scaledBound = new BigInteger(Math.ScaleB(bound, fractionBits));
        bool IsNear(long found, long least) =>
            found <= least || (BigInteger)(found - least) << fractionBits <= scaledBound * least;

        (long Primary, long Secondary)[] found = front.Points();
        foreach ((long primary, long secondary) in exact)
            Assert.Contains(found, near => IsNear(near.Primary, primary) && IsNear(near.Secondary, secondary));
    }
}
