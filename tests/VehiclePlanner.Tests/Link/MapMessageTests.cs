namespace VehiclePlanner.Tests;

public sealed class MapMessageTests
{
    [Fact]
    public void HeightsArriveToTheCentimetreWithTheirGapsAndTheVehiclesId()
    {
        float[] heights = [float.NaN, 8848.864f, -430.5f, float.NaN, -430.5f, 0.004f];
        var map = new OccupancyGrid(3, 2, 0.5, default, new sbyte[6]) { Heights = heights, Credit = "© Somebody" };
        byte[] message = ReportWriter.Map(map);
        Assert.Equal("", JsonChecks.Departures("map", JsonNode.Parse(message)));
        Assert.Equal("© Somebody", JsonNode.Parse(message).Word("credit"));

        SentMap sent = MapMessage.Read(JsonInput.Parse(message, "map"));
        Assert.Equal(map.Id, sent.Id);
        Assert.Equal([float.NaN, 8848.86f, -430.5f, float.NaN, -430.5f, 0], sent.Grid.Heights);
    }

    [Fact]
    public void LayersArriveAsTheirSumWhereTheyLie()
    {
        var origin = new Pose2(10, 20, Math.PI / 2);
        var map = new OccupancyGrid(1001, 4, 1, origin, new sbyte[4004]);
        CostLayer[] layers = [new("mud", 2, 1, 100, origin, [1, 2]), new("dose", 1, 1, 150, origin, [0.25f])];
        byte[] message = ReportWriter.Map(map, new ExposureSources([]) { Layers = layers, TargetHeight = 1.5 });
        Assert.Equal("", JsonChecks.Departures("map", JsonNode.Parse(message)));

        ExposureSources sent = MapMessage.Read(JsonInput.Parse(message, "map")).Sources;
        CostLayer sum = Assert.Single(sent.Layers);
        int[] northings = [70, 140, 200, 300];
        Assert.Equal([1.25, 2.25, 2, 0], northings.Select(y => sum.LevelAt(new Point2(8, y))));
        Assert.Equal(1.5, sent.TargetHeight);
    }

    [Fact]
    public void RoughHillsTakeLessThanAByteACell()
    {
        const int side = 500;
        var random = new Random(1);
        float HeightOf(int cell) =>
            300 + 20 * MathF.Sin(cell % side / 90f) * MathF.Cos(cell / side / 70f) + 0.05f * random.NextSingle();

        float[] heights = [.. Enumerable.Range(0, side * side).Select(HeightOf)];
        var map = new OccupancyGrid(side, side, 0.5, default, new sbyte[side * side]) { Heights = heights };
        Assert.InRange(ReportWriter.Map(map).Length, 1, side * side);
    }

    [Fact]
    public void TooFewHeightsAreRefused()
    {
        var map = new OccupancyGrid(3, 2, 0.5, default, new sbyte[6]) { Heights = [1, 2] };
        Field message = JsonInput.Parse(ReportWriter.Map(map), "map");
        Assert.Contains("'heights' is damaged", Assert.Throws<InputException>(() => MapMessage.Read(message)).Message);
    }
}
