namespace VehiclePlanner.Tests;

/// <summary>Graphs whose answers others have published or checked.</summary>
public sealed class KnownFrontTests
{
    [Theory]
    [InlineData("field", 0.4)]
    [InlineData("site", 0.8)]
    [InlineData("observers", 0.7)]
    public void TheSweepIsWithinItsErrorAndExactIsExact(string name, double mostErrorPercent)
    {
        OrderedGraph nodes = Load($"roadmaps/{name}");
        CostGraph graph = nodes.Graph;
        int start = nodes[0];
        int goal = nodes[1];
        (long, long)[] exact =
        [
            .. File.ReadLines(Repository.Data($"fronts/roadmaps/{name}.front"))
                .Select(line => line.Split(' '))
                .Select(pair => (Whole(pair[0]), Whole(pair[1])))
                .Reverse(),
        ];
        Front swept = new FrontSearch(graph, 768).Solve(start, goal, new(768), Fronts.NoDeadline);
        Assert.Equal(PlanStatus.Complete, swept.Status);
        Fronts.AssertSound(swept, graph, start, goal);
        Assert.InRange(Fronts.ErrorPercent(exact, swept.Points()), 0, mostErrorPercent);
        Assert.Equal(
            exact,
            new FrontSearch(graph, 768, FrontSearch.LabelsFor(Method.Exact))
                .Solve(start, goal, new(768, Method: Method.Exact), Fronts.NoDeadline)
                .Points()
        );
    }

    [Fact]
    public void ExactGivesThePublishedFrontSizesOnRoads()
    {
        OrderedGraph nodes = Load("roads/DC");
        var search = new FrontSearch(nodes.Graph, 1);
        string[][] queries = Repository.Rows(Repository.Data("fronts/roads/expected.tsv"), '\t');
        Assert.Equal(9, queries.Length);
        foreach (string[] query in queries)
            Assert.Equal(
                Whole(query[4]),
                search
                    .Solve(
                        nodes[(int)Whole(query[2]) - 1],
                        nodes[(int)Whole(query[3]) - 1],
                        new(1, Method: Method.Exact),
                        Fronts.NoDeadline
                    )
                    .Count
            );
    }

    [Fact]
    public void TheSweepGivesThePublishedOptimaWithinABudget()
    {
        string[][] instances = Repository.Rows(Repository.Data("fronts/orlib/expected.tsv"), '\t');
        Assert.Equal(12, instances.Length);
        foreach (string[] instance in instances)
        {
            OrderedGraph nodes = Load($"orlib/{instance[0]}");
            Front front = new FrontSearch(nodes.Graph, 768).Solve(
                nodes[0],
                nodes[(int)Whole(instance[2]) - 1],
                new(768, Whole(instance[4])),
                Fronts.NoDeadline
            );
            Assert.Equal((instance[0], Whole(instance[5])), (instance[0], front.Points()[^1].Primary));
        }
    }

    private static OrderedGraph Load(string name) =>
        Dimacs.Load(Repository.Data($"fronts/{name}-c1.gr"), Repository.Data($"fronts/{name}-c2.gr"));

    private static long Whole(string text) => long.Parse(text, System.Globalization.CultureInfo.InvariantCulture);
}
