using System.Globalization;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Hil;

[Collection(nameof(Alone))]
public sealed class ClimbPageTests(Browser browser) : IClassFixture<Browser>
{
    private const double LimitMetres = 0.5;
    private const int ClimbPlace = 2;

    [Fact]
    public async Task OnRealGroundTheSliderLimitsTheClimbAndTheTrueClimbStaysWithinIt()
    {
        using Bench bench = new Bench().Driving();
        string map = await ImportKnollAsync(bench);
        bench.Config["map"] = new JsonObject { ["file"] = map };
        bench.Config["layers"] = JsonNode.Parse("""[{ "name": "climb" }]""");
        bench.Config["localization"] = new JsonObject { ["trust"] = "gps" };
        bench.Config["planner"]["nodes"] = 1000;
        bench.Config["simulation"]["world"] = map;
        bench.Config["simulation"]["start"] = JsonNode.Parse("""{ "x": 1, "y": -7, "yaw": 2 }""");
        Observer broker = await bench.StartAsync();
        await broker.OrderAsync("setThreats", """ "threats": [{ "x": -12, "y": 0 }] """);
        await bench.StartStationAsync();
        await using Screen screen = await browser.OpenAsync(bench.StationAddress);
        await screen.ModeAsync("Idle");

        await screen.TypeAsync("#goal", "1, 7");
        JsonNode front = await broker.AwaitAsync("front", body => body.Word("status") == "complete");
        JsonArray options = front["options"].AsArray();
        Assert.True(ClimbOf(options.MinBy(option => option.Real("distance"))) > LimitMetres, "The limit must bind.");
        await screen.Expect("#plot .dot").ToHaveCountAsync(options.Count);

        await screen["#sliders [type=range]"].FillAsync("0.5");
        await screen.Expect("#plot .dot").ToHaveCountAsync(options.Count(option => ClimbOf(option) <= LimitMetres));
        await screen.Expect("#summary").ToContainTextAsync("Climb allowance 0.5 m, your limit.");
        await screen.GoAsync();
        await screen.Expect("#criteria-progress").ToContainTextAsync("of 0.5 m allowed");
        await screen.ModeAsync("Arrived|Holding");
        Assert.True(await screen["#mode"].InnerTextAsync() == "Arrived", await screen["body"].InnerTextAsync());

        double climb = TrueClimb(MapFile.Load(map), bench.TruePoses());
        TestContext.Current.TestOutputHelper.WriteLine($"The true climb was {climb:0.000} m.");
        Assert.InRange(climb, LimitMetres / 5, LimitMetres);
        broker.AssertMessagesFitTheirSchemas();
    }

    private static double ClimbOf(JsonNode option) => option["costs"][ClimbPlace].GetValue<double>();

    /// <summary>36 m square. From (1, -7) to (1, 7) a straight line climbs 0.8 m, and a bow 0.2 m.</summary>
    private static async Task<string> ImportKnollAsync(Bench bench)
    {
        string heights = Repository.Data("sites/minnesota_dem.tif");
        string[] flags = ["--bounds=46.50615,-93.91944,46.50647,-93.91896", "--resolution=0.5"];
        using Child import = Child.Planner(["import", heights, "--out", bench.Scratch.PathOf("site"), .. flags]);
        Assert.True(await import.ExitAsync() == 0, import.Error);
        return bench.Scratch.PathOf("site/map.yaml");
    }

    private static double TrueClimb(OccupancyGrid map, string[] poses)
    {
        double[] heights = [.. poses.Select(pose => HeightAt(map, pose))];
        return heights.Zip(heights.Skip(1), (from, to) => Math.Max(to - from, 0)).Sum();
    }

    /// <summary>Between the centres of the four cells around a pose.</summary>
    private static double HeightAt(OccupancyGrid map, string pose)
    {
        double[] numbers = [.. pose.Split(',').Select(number => double.Parse(number, CultureInfo.InvariantCulture))];
        Point2 place = map.ToCells(new Point2(numbers[0], numbers[1])) - new Point2(0.5, 0.5);
        double InRow(int row)
        {
            int cell = row * map.Width + (int)place.X;
            return double.Lerp(map.Heights[cell], map.Heights[cell + 1], place.X % 1);
        }

        return double.Lerp(InRow((int)place.Y), InRow((int)place.Y + 1), place.Y % 1);
    }
}
