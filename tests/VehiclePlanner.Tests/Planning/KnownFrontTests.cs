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
        CostGraph graph = Load($"roadmaps/{name}");
        (long, long)[] exact = [.. File.ReadLines(Repository.Data($"fronts/roadmaps/{name}.front")).Select(line => line.Split(' ')).Select(pair => (Whole(pair[0]), Whole(pair[1]))).Reverse()];
        Front swept = new FrontSearch(graph, 768).Solve(0, 1, new(768), Fronts.NoDeadline);
        Assert.Equal(PlanStatus.Complete, swept.Status);
        Fronts.AssertSound(swept, graph, 0, 1);
        Assert.InRange(Fronts.ErrorPercent(exact, swept.Points()), 0, mostErrorPercent);
        Assert.Equal(exact, new FrontSearch(graph, 768, FrontSearch.LabelsFor(Method.Exact)).Solve(0, 1, new(768, Method: Method.Exact), Fronts.NoDeadline).Points());
    }

    [Fact]
    public void ExactGivesThePublishedFrontSizesOnRoads()
    {
        var search = new FrontSearch(Load("roads/DC"), 1);
        string[][] queries = Repository.Rows(Repository.Data("fronts/roads/expected.tsv"), '\t');
        Assert.Equal(9, queries.Length);
        foreach (string[] query in queries)
            Assert.Equal(Whole(query[4]), search.Solve((int)Whole(query[2]) - 1, (int)Whole(query[3]) - 1, new(1, Method: Method.Exact), Fronts.NoDeadline).Count);
    }

    [Fact]
    public void TheSweepGivesThePublishedOptimaWithinABudget()
    {
        string[][] instances = Repository.Rows(Repository.Data("fronts/orlib/expected.tsv"), '\t');
        Assert.Equal(12, instances.Length);
        foreach (string[] instance in instances)
        {
            Front front = new FrontSearch(Load($"orlib/{instance[0]}"), 768).Solve(0, (int)Whole(instance[2]) - 1, new(768, Whole(instance[4])), Fronts.NoDeadline);
            Assert.Equal((instance[0], Whole(instance[5])), (instance[0], front.Points()[^1].Primary));
        }
    }

    internal static CostGraph Load(string name) => Dimacs.Load(Repository.Data($"fronts/{name}-c1.gr"), Repository.Data($"fronts/{name}-c2.gr"));

    private static long Whole(string text) => long.Parse(text, System.Globalization.CultureInfo.InvariantCulture);
}
