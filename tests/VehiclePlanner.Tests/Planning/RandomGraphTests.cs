using CsCheck;

namespace VehiclePlanner.Tests;

/// <summary>Small graphs with zero costs, parallel arcs and self-loops, judged by trying every route.</summary>
public sealed class RandomGraphTests
{
    private const int Nodes = 8;
    private const int Goal = Nodes - 1;

    private static readonly long[] MaxCosts = [3, 40, 1_000_000, CostGraph.MaxCost];
    private static readonly Gen<Arc[]> Graphs = Gen.Int[0, 3]
        .Select(size => MaxCosts[size])
        .SelectMany(maxCost =>
            Gen.Select(
                Gen.Int[0, Goal],
                Gen.Int[0, Goal],
                Gen.Long[0, maxCost],
                Gen.Long[0, maxCost],
                (from, to, a, b) => new Arc(from, to, a, b)
            ).Array[0, 36]
        );

    [Fact]
    public void ExactFindsEveryPoint() => Sample(Graphs, arcs =>
        {
            CostGraph graph = CostGraph.FromArcs(Nodes, arcs);
            Front front = new FrontSearch(graph, 1, 4096).Solve(
                0,
                Goal,
                new(1, Method: Method.Exact),
                Fronts.NoDeadline
            );
            Fronts.AssertSound(front, graph, 0, Goal);
            Assert.Equal(BruteForce(arcs), front.Points());
        });

    [Fact]
    public void TheSweepIsSoundAndItsEndsAreExact() => Sample(Gen.Select(Graphs, Gen.Int[1, 40]), trial =>
        {
            (Arc[] arcs, int levels) = trial;
            CostGraph graph = CostGraph.FromArcs(Nodes, arcs);
            Front front = new FrontSearch(graph, levels, 4096).Solve(0, Goal, new(levels), Fronts.NoDeadline);
            Fronts.AssertSound(front, graph, 0, Goal);
            (long, long)[] exact = BruteForce(arcs);
            Assert.Equal(exact.Length > 0 ? PlanStatus.Complete : PlanStatus.Unreachable, front.Status);
            Assert.Equal(
                (exact.FirstOrDefault(), exact.LastOrDefault()),
                (front.Points().FirstOrDefault(), front.Points().LastOrDefault())
            );
        });

    [Fact]
    public void ALimitIsKeptAndSmallIntegerCostsAreSolvedExactly() =>
        Sample(Gen.Select(Graphs, Gen.Long[0, 120]), trial =>
        {
            (Arc[] arcs, long limit) = trial;
            CostGraph graph = CostGraph.FromArcs(Nodes, arcs);
            Front front = new FrontSearch(graph, 768, 4096).Solve(0, Goal, new(768, limit), Fronts.NoDeadline);
            Fronts.AssertSound(front, graph, 0, Goal, limit);
            (long Primary, long Secondary)[] exact = BruteForce(arcs);
            Assert.Equal(exact.Where(point => point.Secondary <= limit), front.Points());
            if (exact.Length > 0 && front.Count == 0)
                Assert.Equal((PlanStatus.LimitTooLow, exact[0].Secondary), (front.Status, front.LeastSecondary));
        });

    [Fact]
    public void AGoalAtTheStartIsARouteOfOneNode()
    {
        Front front = new FrontSearch(CostGraph.FromArcs(2, [new(0, 1, 1, 1)]), 8).Solve(
            0,
            0,
            new(8),
            Fronts.NoDeadline
        );
        Assert.Equal([(0, 0)], front.Points());
        Assert.Equal([0], front.Route(0).ToArray());
    }

    internal static (long Primary, long Secondary)[] BruteForce(Arc[] arcs, int goal = Goal)
    {
        IEnumerable<(long, long)> From(int node, int visited, long primary, long secondary) =>
            node == goal
                ? [(primary, secondary)]
                : arcs.Where(arc => arc.From == node && (visited >> arc.To & 1) == 0)
                    .SelectMany(arc =>
                        From(arc.To, visited | 1 << arc.To, primary + arc.Primary, secondary + arc.Secondary)
                    );
        return Fronts.NonDominated(From(0, 1, 0, 0));
    }

    /// <summary>One generator state runs through all the trials, so every run tries the same ones.</summary>
    internal static void Sample<T>(Gen<T> trials, Action<T> check)
    {
        var state = new PCG(1, 2026);
        for (int trial = 0; trial < 2000; trial++)
            check(trials.Generate(state, null, out _));
    }
}
