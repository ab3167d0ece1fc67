using CsCheck;

namespace VehiclePlanner.Tests;

/// <summary>
/// The paper's own algorithm, weighted sums, the two orders of the costs, and refinement, judged by brute force.
/// </summary>
public sealed class MethodTests
{
    private const int Nodes = 8;
    private const int Goal = Nodes - 1;

    [Fact]
    public void OnQuantizedCostsBasicIsTheBruteForceTableAndHasThePapersFourProperties() =>
        RandomGraphTests.Sample(Graphs(1, 6), arcs =>
        {
            if (Basic(arcs, 1, delta: 1) is not { } basic)
                return;
            for (int node = 1; node < Nodes; node++)
            {
                (long Primary, long Secondary)[] front = RandomGraphTests.BruteForce(arcs, node);
                for (int budget = 0; budget <= basic.TopLevel; budget++)
                {
                    long w = basic.W(node, budget);
                    Assert.Equal(
                        front
                            .Where(point => point.Secondary <= budget)
                            .Select(point => point.Primary)
                            .DefaultIfEmpty(CostGraph.Infinite)
                            .Min(),
                        w
                    );
                    Assert.True(budget == 0 || w <= basic.W(node, budget - 1));
                    Assert.Equal(front.Length == 0 || budget < front[0].Secondary, w == CostGraph.Infinite);
                    Assert.True(front.Length == 0 || budget != front[0].Secondary || w == front[0].Primary);
                    Assert.True(front.Length == 0 || budget >= front[^1].Secondary == (w == front[^1].Primary));
                }
            }
        });

    [Fact]
    public void BasicsRoutesAreSoundAndItsTableNeverRisesAsTheLevelsDouble() =>
        RandomGraphTests.Sample(Gen.Select(Graphs(1, 1000), Gen.Int[1, 12]), trial =>
        {
            (Arc[] arcs, int levels) = trial;
            if (Basic(arcs, levels) is not { } coarse)
                return;
            BasicSweep fine = Basic(arcs, 2 * levels);
            Assert.All(Enumerable.Range(0, levels + 1), level =>
                Assert.True(fine.W(Goal, 2 * level) <= coarse.W(Goal, level))
            );
            Front front = Solve(arcs, new(levels, Method: Method.Basic));

            // The safest route is always reported, though a shorter one may share its level.
            for (int option = 1; option < front.Count; option++)
                Assert.Equal(
                    front.Primary(option),
                    coarse.W(
                        Goal,
                        (int)Math.Round((front.Secondary(option) + front.Slackness(option).Value) / coarse.Delta.Value)
                    )
                );
        });

    // Costs are in hundredths: the top way is two arcs of 1.4, and the bottom one arc of 3.
    [Theory]
    [InlineData(70, 280, 350)]
    [InlineData(60, 360, 300)]
    [InlineData(48, 288, 336)]
    public void ThePapersThreeNodeExampleIsQuantizedAsItShows(int delta, int top, int bottom) =>
        Assert.Equal(
            (top, bottom),
            (2 * Quantum.Of(delta).LevelsUp(140) * delta, Quantum.Of(delta).LevelsUp(300) * delta)
        );

    [Fact]
    public void AWholeNumberOfLevelsGainsNoneAndAZeroCostIsNamed()
    {
        Assert.Equal((7, 10), (Quantum.Of(0.3 * 1e9).LevelsUp(2_100_000_000), Quantum.Of(0.7).LevelsUp(7)));
        Assert.Contains(
            "positive",
            Assert
                .Throws<InputException>(() =>
                    Solve([new(0, 1, 1, 0), new(1, Goal, 1, 1)], new(8, Method: Method.Basic))
                )
                .Message
        );
    }

    [Fact]
    public void ScalarizedGivesExactlyTheCornersOfTheHull() =>
        RandomGraphTests.Sample(Gen.Select(Gen.OneOf(Graphs(0, 4), Graphs(0, 1L << 40)), Gen.Bool), trial =>
        {
            List<(long Primary, long Secondary)> hull = [];
            foreach ((long primary, long secondary) in RandomGraphTests.BruteForce(trial.Item1))
            {
                while (
                    hull is [.., var a, var b]
                    && Math.BigMul(b.Secondary - a.Secondary, primary - a.Primary)
                        <= Math.BigMul(b.Primary - a.Primary, secondary - a.Secondary)
                )
                    hull.RemoveAt(hull.Count - 1);
                hull.Add((primary, secondary));
            }

            long limit = trial.Item2 && hull.Count > 0 ? hull[hull.Count / 2].Secondary : CostGraph.Infinite;
            Assert.Equal(
                hull.Where(corner => corner.Secondary <= limit),
                Solve(trial.Item1, new(1, limit, Method.Scalarized)).Points()
            );
        });

    [Fact]
    public void SwappedTheLimitIsOfThePrimaryCostAndCollatingLosesNothing() =>
        RandomGraphTests.Sample(Gen.Select(Graphs(0, 30), Gen.Long[0, 80]), trial =>
        {
            (Arc[] arcs, long limit) = trial;
            Assert.Equal(
                RandomGraphTests.BruteForce(arcs).Where(point => point.Primary <= limit),
                Solve(arcs, new(128, limit, Order: CostOrder.Swapped)).Points()
            );
            Assert.Equal(
                Fronts.NonDominated([
                    .. Solve(arcs, new(2)).Points(),
                    .. Solve(arcs, new(2, Order: CostOrder.Swapped)).Points(),
                ]),
                Solve(arcs, new(2, Order: CostOrder.Both)).Points()
            );
        });

    [Fact]
    public void RefiningARangeGivesMoreRoutesThereAndLessError()
    {
        var trial = new Trial(
            Scenario.Read(
                JsonInput.Load(Repository.PathOf("config/scenarios/site.json")),
                Repository.PathOf("config/scenarios/site.json")
            ),
            64,
            Method.Exact
        );
        Plan whole = trial.Solve(new(64));
        double from = 1.2 * whole.Options[0].Exposure;
        double to = 1.5 * whole.Options[0].Exposure;
        var range = new SearchOptions(64, Units.OfLimit(to), From: Units.OfLimit(from));
        Plan refined = trial.Solve(range);
        Plan exact = trial.Solve(range with { Method = Method.Exact });
        Assert.All(refined.Options, option => Assert.InRange(option.Exposure, from, to));
        Assert.True(
            refined.Options.Length > 3 * whole.Options.Count(option => option.Exposure >= from && option.Exposure <= to)
        );
        Assert.True(FrontError.Of(exact, whole) > 0);
        Assert.InRange(FrontError.Of(exact, refined), 0, FrontError.Of(exact, whole) / 2);
    }

    [Fact]
    public void TheVehicleRefinesItsNewestFrontAndCanGoBackToTheWhole()
    {
        using var run = new SimulatedRun();
        run.Send(new SetThreats([new("t", new(7, 0.5), 1)]));
        run.Send(new SetGoal(new(12, 3)));
        string first = run.Front.Job.PlanId;
        RouteOption[] whole = run.Front.Plan.Options;
        Assert.Null(run.Send(new Refine(first, whole[3].Exposure, whole[10].Exposure)));
        Assert.InRange(run.Front.Plan.Options.Length, 9, 130);
        Assert.Equal(RefusalReason.StalePlan, run.Send(new Refine(first, 0, 1)));
        Assert.Null(run.Send(new Refine(run.Front.Job.PlanId, 0, 1000)));
        Assert.Equal(whole.Select(option => option.Exposure), run.Front.Plan.Options.Select(option => option.Exposure));
    }

    [Fact]
    public async Task APlotIsWellFormedWhateverAThreatIsCalled()
    {
        using var scratch = new Scratch();
        scratch.WriteMap("yard", Yard.Width, Yard.Height, Yard.IsSolid);
        string scenario = scratch.Write(
            "s.json",
            """{ "map": { "file": "yard.yaml" }, "threats": [{ "id": "<b>&|x=\u0001", "x": 7, "y": 1 }] }"""
        );
        Assert.Equal(
            0,
            (
                await Shell.RunAsync(
                    "plan",
                    scenario,
                    "--start",
                    "2,3",
                    "--goal",
                    "12,3",
                    "--nodes",
                    "500",
                    "--plot",
                    scratch.PathOf("p.svg")
                )
            ).Code
        );
        System.Xml.Linq.XElement[] drawn = [.. System.Xml.Linq.XDocument.Load(scratch.PathOf("p.svg")).Descendants()];
        Assert.Contains(drawn, element => element.Value == "<b>&|x=?");
        Assert.True(drawn.Count(element => element.Name.LocalName == "circle") > 20);
    }

    private static Gen<Arc[]> Graphs(long least, long most) =>
        Gen.Select(Gen.Int[0, Goal], Gen.Int[0, Goal], Gen.Long[least, most], Gen.Long[least, most], (from, to, a, b) =>
            new Arc(from, to, a, b)
        ).Array[8, 36];

    private static Front Solve(Arc[] arcs, SearchOptions options)
    {
        CostGraph graph = CostGraph.FromArcs(Nodes, arcs);
        Front front = new FrontSearch(graph, options.Levels, 4096).Solve(0, Goal, options, Fronts.NoDeadline);
        Fronts.AssertSound(front, graph, 0, Goal);
        return front;
    }

    /// <summary>Null if the goal cannot be reached.</summary>
    private static BasicSweep Basic(Arc[] arcs, int levels, double? delta = null)
    {
        var query = new Query(CostGraph.FromArcs(Nodes, arcs), 4096, 8);
        Assert.True(query.FindEnds(0, Goal, CostGraph.Infinite, swap: false, Fronts.NoDeadline));
        Assert.True(query.GrowTrees(Fronts.NoDeadline));

        // Callers skip a trial that gives null, so the product alone must not decide that.
        bool isReachable = RandomGraphTests.BruteForce(arcs).Length > 0;
        Assert.Equal(isReachable, query.ShortestRoute.Primary < CostGraph.Infinite);
        if (!isReachable)
            return null;
        var basic = new BasicSweep(query, levels, delta);
        Assert.True(basic.Run(Goal, Fronts.NoDeadline));
        return basic;
    }
}
