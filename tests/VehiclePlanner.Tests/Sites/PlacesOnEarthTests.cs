using static VehiclePlanner.Tests.SiteSamples;

namespace VehiclePlanner.Tests;

/// <summary>Latitude and longitude in a vehicle's configuration, and in <c>setPose</c>.</summary>
public sealed class PlacesOnEarthTests : IDisposable
{
    private const string MiddleDatum = """ "datum": { "latitude": 48, "longitude": 11 } """;

    private readonly Scratch scratch = new();

    [Fact]
    public void SimulatedPlacesArePlacedByTheDatum()
    {
        VehicleConfig config = Configure(
            scratch.WriteMap("field", 20, 20, (_, _) => false),
            MiddleDatum,
            $$"""
            "start": { {{At(3, 4)}}, "yaw": 1 }, "obstacles": [{ {{At(5, 6)}} }], "grass": [{ {{At(7, 8)}} }],
            "boxes": [{ {{At(9, 9)}}, "length": 1, "width": 1, "near": { {{At(1, 1)}}, "radius": 1 } }],
            "walkers": [{ "route": [{ {{At(11, 12)}} }] }], "rises": [{ {{At(15, 0)}}, "height": 1, "slopeLength": 2 }]
            """
        );
        World world = new SimulatedRig(config, Assert.Fail).World;
        Assert.InRange(world.Pose.Position.DistanceTo(new(3, 4)), 0, 1e-3);
        Assert.InRange(world.Appearances.Single().Centre.DistanceTo(new(5, 6)), 0, 1e-3);
        Assert.InRange(world.Walkers.Single().Place.DistanceTo(new(11, 12)), 0, 1e-3);
        Assert.Equal(1, world.Ground.HeightAt(new(17, 3)), tolerance: 0.01);
    }

    [Fact]
    public void WithoutADatumTheKeyIsNamed()
    {
        string map = scratch.WriteMap("field", 20, 20, (_, _) => false);
        VehicleConfig config = Configure(map, "\"datum\": null", $$""" "start": { {{At(3, 4)}} } """);
        InputException error = Assert.Throws<InputException>(() => new SimulatedRig(config, Assert.Fail));
        Assert.Contains("simulation.start", error.Message);
    }

    [Fact]
    public async Task ADatumThatDiffersFromTheMapsOwnGetsAWarning()
    {
        await Shell.SucceedAsync("import", Yard(), "--out", scratch.Folder);
        List<string> warnings = [];
        Configure("map.yaml", MiddleDatum, "").LoadMap(warnings.Add);
        Assert.Empty(warnings);
        Configure("map.yaml", MiddleDatum.Replace("48", "48.001"), "").LoadMap(warnings.Add);
        Assert.Contains("'map.datum' differs", Assert.Single(warnings));
    }

    [Fact]
    public void APoseOnEarthIsPlacedByTheDatum()
    {
        using var run = new SimulatedRun("map:datum:latitude=48 map:datum:longitude=11 map:datum:yawDegrees=0", "gps");
        string text = $$"""{ "id": "p", "type": "setPose", {{At(2, 3)}}, "yaw": 0.3 }""";
        Command command = CommandReader.Read(Encoding.UTF8.GetBytes(text), isRetained: false, 0, 0).Command;
        run.Send(command.Order);
        Assert.Null(run.Last<Reply>().Refusal);
        Assert.InRange(run.PositionError, 0, 0.1);

        using var withoutDatum = new SimulatedRun(without: "gps map.datum");
        Assert.Equal(RefusalReason.NotReady, withoutDatum.Send(command.Order));
        Assert.Contains("no datum", withoutDatum.Last<Reply>().Refusal.Message);
    }

    public void Dispose() => scratch.Dispose();

    private static string At(double x, double y)
    {
        LatLon place = Middle.ToLatLon(new Point2(x, y));
        return $"\"latitude\": {place.Latitude}, \"longitude\": {place.Longitude}";
    }

    private VehicleConfig Configure(string map, string datum, string simulation)
    {
        string path = scratch.Write(
            "vehicle.json",
            $$"""{ "vehicleId": "v", "map": { "file": "{{map}}", {{datum}} }, "simulation": { {{simulation}} } }"""
        );
        return new VehicleConfig(JsonInput.Load(path), path);
    }
}
