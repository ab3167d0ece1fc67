namespace VehiclePlanner.Tests;

public sealed class CriteriaSearchTests
{
    private const long NoLimit = CostGraph.Infinite;
    private const int Labels = 1 << 16;

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(11)]
    public void SmallGraphsAgreeWithBruteForce(int criteria)
    {
        var random = new Random(criteria);
        for (int trial = 0; trial < 60; trial++)
        {
            CriteriaProblem problem =
                trial % 8 == 0
                    ? CriteriaProblem.Streets(random, 5, criteria)
                    : CriteriaProblem.Tangle(random, criteria);
            var search = new CriteriaSearch(problem.Graph, Labels);
            List<long[]> exact = problem.ExactFront();
            if (exact.Count == 0)
            {
                Assert.Equal(PlanStatus.Unreachable, search.Solve(0, problem.Goal, new(), Fronts.NoDeadline).Status);
                continue;
            }

            CheckEveryKindOfQuery(problem, search, exact, limits: []);
            for (int count = 0; count < 3; count++)
                CheckEveryKindOfQuery(problem, search, exact, LimitsNear(exact[random.Next(exact.Count)], random));
        }
    }

    [Fact]
    public void ARouteThatAloneKeepsTheLimitsIsFoundAtAnyError()
    {
        // Whichever way the three are merged, the one that is kept may be one that passes a limit.
        CriteriaArc[] arcs = [new(0, 1, 100, 99, 102, 1), new(0, 1, 100, 102, 99, 1), new(0, 1, 101, 101, 101, 2)];
        var problem = new CriteriaProblem(2, 4, arcs);
        var search = new CriteriaSearch(problem.Graph, Labels);
        foreach (double? error in (double?[])[null, 1, 0.1])
        {
            CriteriaFront front = search.Solve(0, 1, new(error, [NoLimit, 101, 101]), Fronts.NoDeadline);
            Assert.Equal(
                [
                    [101, 101, 101, 2],
                ],
                CriteriaProblem.PointsOf(front)
            );
        }
    }

    [Fact]
    public void ArcsAndCostsMayChangeBetweenQueriesAndDifferByDirection()
    {
        var arcs = new CostGraph([2, 2, 2]);
        var graph = new CriteriaGraph(arcs, 3);
        var search = new CriteriaSearch(graph, Labels);
        long[][] Solve(int start, int goal) =>
            CriteriaProblem.PointsOf(search.Solve(start, goal, new(MaxError: 0), Fronts.NoDeadline));

        int uphill = arcs.Add(0, 2, 5, 1);
        arcs.Add(2, 0, 5, 1);
        graph.Costs[2][uphill] = 7;
        Assert.Equal(
            [
                [5, 1, 7],
            ],
            Solve(0, 2)
        );
        Assert.Equal(
            [
                [5, 1, 0],
            ],
            Solve(2, 0)
        );

        arcs.Add(0, 1, 4, 1);
        arcs.Add(1, 2, 4, 1);
        Assert.Equal(
            [
                [5, 1, 7],
                [8, 2, 0],
            ],
            Solve(0, 2)
        );
        graph.Costs[2][uphill] = CostGraph.Infinite;
        Assert.Equal(
            [
                [8, 2, 0],
            ],
            Solve(0, 2)
        );
        arcs.End[1]--;
        Assert.Empty(Solve(0, 2));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(5)]
    public void AFullPoolOrAnEndedBudgetGivesAPartialAnswerThatIsRight(int criteria)
    {
        var problem = CriteriaProblem.Streets(new Random(1), 6, criteria);
        List<long[]> exact = problem.ExactFront();
        long[] limits =
        [
            NoLimit,
            .. Enumerable.Range(1, criteria - 1).Select(cost => exact.Max(at => at[cost]) * 6 / 7),
        ];
        var roomy = new CriteriaSearch(problem.Graph, Labels);
        HashSet<(PlanStatus Status, bool HasBound)> outcomes = [];
        foreach (CriteriaOptions options in (CriteriaOptions[])[new(0), new(), new(0, limits), new(0, limits, true)])
        {
            for (int size = 1; size < 20_000; size *= 2)
            {
                var small = new CriteriaSearch(problem.Graph, labels: size);
                Check(small.Solve(0, problem.Goal, options, Fronts.NoDeadline), options);
                Deadline deadline = new Deadline(new StepClock { ReadingsLeft = size }, workPerCheck: 16).Start(100);
                Check(roomy.Solve(0, problem.Goal, options, deadline), options);
            }
        }

        Assert.Equal(
            [
                (PlanStatus.Complete, true),
                (PlanStatus.Partial, false),
                (PlanStatus.Partial, true),
                (PlanStatus.TimedOut, false),
            ],
            outcomes.Order()
        );

        void Check(CriteriaFront front, CriteriaOptions options)
        {
            outcomes.Add((front.Status, front.ErrorBound is not null));
            AssertRight(problem, front, exact, options);
        }
    }

    [Theory]
    [InlineData(3)]
    [InlineData(6)]
    public void WithNoErrorGivenTheOptionsAreFewAndALongerBudgetGivesNoWorse(int criteria)
    {
        var problem = CriteriaProblem.Streets(new Random(2), 25, criteria);
        var search = new CriteriaSearch(problem.Graph);
        double hurried = search.Solve(0, problem.Goal, new(BudgetMs: 0.1), Fronts.NoDeadline).ErrorBound.Value;
        CriteriaFront front = search.Solve(0, problem.Goal, new(), Fronts.NoDeadline);
        Assert.Equal(PlanStatus.Complete, front.Status);
        Assert.InRange(front.Count, criteria + 1, CriteriaSearch.MaxChosenOptions + criteria);
        Assert.True(front.ErrorBound < hurried);
        for (int criterion = 0; criterion < criteria; criterion++)
            Assert.Equal(front.Least[criterion], CriteriaProblem.PointsOf(front).Min(point => point[criterion]));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(5)]
    public void AfterWarmUpAQueryAllocatesNothing(int criteria)
    {
        var problem = CriteriaProblem.Streets(new Random(3), 12, criteria);
        var search = new CriteriaSearch(problem.Graph);
        long[] limits = [NoLimit, .. Enumerable.Repeat(10_500L, criteria - 1)];
        CriteriaOptions[] queries = [new(), new(0.05), new(0.05, limits), new(0, limits, IsLeastOnly: true)];
        Deadline deadline = Fronts.NoDeadline;
        search.Solve(problem.Goal - 26, problem.Goal, new(0), deadline);

        long before = GC.GetAllocatedBytesForCurrentThread();
        int fewest = int.MaxValue;
        foreach (CriteriaOptions options in queries)
            fewest = Math.Min(fewest, search.Solve(0, problem.Goal, options, deadline).Count);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.Equal(1, fewest);
    }

    [Fact]
    public void TheCourseIsWithinTwoPercentOfItsReference()
    {
        string[] files = [.. "123".Select(cost => Repository.Data($"fronts/three/course-c{cost}.gr"))];
        (CriteriaGraph graph, OrderedGraph nodes) = Dimacs.Load(files);
        CriteriaFront front = new CriteriaSearch(graph).Solve(nodes[0], nodes[1], new(0.02), Fronts.NoDeadline);
        Assert.Equal((PlanStatus.Complete, 0.02), (front.Status, front.ErrorBound));
        CriteriaProblem.AssertCovers(
            front,
            File.ReadLines(Repository.Data("fronts/three/course.front")).Select(Numbers)
        );
    }

    [Fact]
    public void TheLibraryGivesThePublishedOptimaWithinTenLimits()
    {
        const int resources = 10;
        string[][] instances = Repository.Rows(Repository.Data("fronts/orlib-ten/expected.tsv"), '\t');
        Assert.Equal(8, instances.Length);
        foreach (string[] instance in instances)
        {
            // The sizes, the lower and upper limits, each node's amounts, and then the arcs.
            long[] numbers = Numbers(File.ReadAllText(Repository.Data($"fronts/orlib-ten/{instance[0]}.txt")));
            int nodes = (int)numbers[0];
            long?[] limits = [.. numbers.Skip(3 + resources).Take(resources).Select(limit => (long?)limit)];
            IEnumerable<CriteriaArc> arcs = numbers
                .Skip(3 + (2 + nodes) * resources)
                .Chunk(3 + resources)
                .Select(arc => new CriteriaArc((int)arc[0] - 1, (int)arc[1] - 1, arc[2..]));

            CriteriaPlan plan = new CriteriaPlanner(nodes, 1 + resources, arcs).Plan(0, nodes - 1, limits);
            string answer = plan.Status == PlanStatus.LimitTooLow ? "infeasible" : $"{plan.Routes.Single().Costs[0]}";
            Assert.Equal((instance[0], instance[1]), (instance[0], answer));
        }
    }

    [Fact]
    public void TheLibraryRefusesBadArguments()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => new CriteriaPlanner(2, 12, []));
        Assert.Throws<ArgumentOutOfRangeException>(() => new CriteriaPlanner(2, 3, [new(0, 1, 1, 1)]));
        Assert.Throws<ArgumentOutOfRangeException>(() => new CriteriaPlanner(2, 3, [new(0, 1, 1, -1, 1)]));
        var planner = new CriteriaPlanner(2, 3, [new(0, 1, 1, 2, 3)]);
        Assert.Throws<ArgumentOutOfRangeException>(() => planner.Plan(0, 1, limits: [5, 5, 5]));
        Assert.Throws<ArgumentOutOfRangeException>(() => planner.Plan(0, 1, maxError: double.NaN));
        Assert.Equal([0, 1], planner.Plan(0, 1, limits: [null, long.MaxValue]).Routes.Single().Places);
    }

    [Fact]
    public void TheTwoCostLibraryGuaranteesAnErrorToo()
    {
        var planner = new GraphPlanner(2, [new(0, 1, 1, 9), new(0, 1, 9, 1)]) { MaxError = 0.1 };
        Assert.InRange(planner.Plan(0, 1).ErrorBound.Value, 0, 0.1);
        Assert.Throws<ArgumentOutOfRangeException>(() => planner.MaxError = 2);
    }

    private static long[] Numbers(string text) =>
        [
            .. text.Split((char[])null, StringSplitOptions.RemoveEmptyEntries)
                .Select(word => long.Parse(word, System.Globalization.CultureInfo.InvariantCulture)),
        ];

    /// <summary>Limits that a route just keeps or just passes, are loose, or are not there.</summary>
    private static long[] LimitsNear(long[] point, Random random) =>
        Array.ConvertAll(point, cost =>
            random.GetItems([cost, cost, cost - 1, cost + cost / 8, NoLimit, NoLimit], 1)[0]
        );

    private static void CheckEveryKindOfQuery(
        CriteriaProblem problem,
        CriteriaSearch search,
        List<long[]> exact,
        long[] limits
    )
    {
        CriteriaOptions[] queries =
        [
            new(0, limits),
            new(0.03, limits),
            new(0.3, limits),
            new(1, limits),
            new(null, limits),
            new(0, limits, IsLeastOnly: true),
        ];
        bool isFeasible = exact.Exists(point => CriteriaProblem.IsWithin(point, limits));
        foreach (CriteriaOptions options in queries)
        {
            CriteriaFront front = search.Solve(0, problem.Goal, options, Fronts.NoDeadline);
            Assert.Equal(isFeasible ? PlanStatus.Complete : PlanStatus.LimitTooLow, front.Status);
            AssertRight(problem, front, exact, options);
        }
    }

    /// <summary>A sound front that covers the exact one with a bound of zero is the exact one.</summary>
    private static void AssertRight(
        CriteriaProblem problem,
        CriteriaFront front,
        List<long[]> exact,
        CriteriaOptions options
    )
    {
        long[] limits = options.Limits ?? [];
        List<long[]> allowed = exact.FindAll(point => CriteriaProblem.IsWithin(point, limits));
        problem.AssertSound(front, limits);
        if (front.Status == PlanStatus.LimitTooLow)
            Assert.Empty(allowed);
        if (front.Status == PlanStatus.Complete)
            Assert.InRange(front.ErrorBound.Value, 0, options.MaxError ?? double.MaxValue);
        if (options.IsLeastOnly)
            Assert.InRange(front.Count, 0, 1);
        if (front.ErrorBound is not null)
            CriteriaProblem.AssertCovers(front, options.IsLeastOnly ? allowed.Select(point => point[..1]) : allowed);
    }
}
