namespace VehiclePlanner.Tests;

public sealed class ExportTests
{
    /// <summary>The second trip is short, and so has nodes of its own.</summary>
    [Theory]
    [InlineData("22,21", "v 2 22000000 21000000")]
    [InlineData("2,6.5", "v 2 2000000 6500000")]
    public async Task EveryArcIsAsLongAsItsNodesCoordinatesAreApart(string goal, string goalLine)
    {
        using var scratch = new Scratch();
        string course = Repository.PathOf("config/scenarios/course.json");
        await Shell.SucceedAsync("plan", course, "--nodes", "300", "--goal", goal, "--export", scratch.PathOf("g"));
        string[] places = File.ReadAllLines(scratch.PathOf("g.co"));
        string[] arcs = File.ReadAllLines(scratch.PathOf("g-c1.gr"));
        Assert.Contains("1e-6 m", places[0]);
        Assert.Equal([$"p aux sp co {places.Length - 2}", "v 1 2000000 3000000", goalLine], places[1..4]);
        Assert.StartsWith($"p sp {places.Length - 2} ", arcs[1]);

        static long[] Numbers(string line) => [.. line.Split(' ')[1..].Select(long.Parse)];
        Dictionary<long, Point2> placeOf = places[2..]
            .Select(Numbers)
            .ToDictionary(line => line[0], line => new Point2(line[1], line[2]));
        Assert.All(arcs[2..].Select(Numbers), arc =>
            Assert.Equal(arc[2], placeOf[arc[0]].DistanceTo(placeOf[arc[1]]), 2.0)
        );
    }
}
