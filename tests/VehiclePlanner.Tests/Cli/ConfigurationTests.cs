using Microsoft.Extensions.Configuration;

namespace VehiclePlanner.Tests;

public sealed class ConfigurationTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Theory]
    [InlineData("\"planer\": {}", "c.json:2: unknown key 'planer'. Did you mean 'planner'?")]
    [InlineData("\"planner\": { \"nodes\": 0 }", "'planner.nodes' must be a whole number from 1")]
    [InlineData("\"planner\": { \"robotRadius\": 0,6 }", "decimal comma")]
    [InlineData("\"limits\": { \"arcs\": 1000 }", "the limit is 1000")]
    [InlineData("\"lidar\": { \"port\": 2111 }", "'lidar' needs either 'host'")]
    [InlineData("\"lidar\": { \"host\": \"localhost\", \"scanRateHz\": 30 }", "must be 25 or 50")]
    [InlineData("\"gps\": {}", "'gps.device' is missing")]
    [InlineData("\"link\": { \"host\": \"0.0.0.0\" }", "loopback")]
    [InlineData("\"map\": { \"datum\": { \"latitude\": 91, \"longitude\": 0 } }", "'map.datum.latitude' must be a number from -90 to 90")]
    [InlineData("\"VehicleID\": \"b\"", "given twice")]
    public async Task AMistakeIsNamedWithItsPlace(string member, string cause) =>
        (await Shell.RunAsync("check", "--config", scratch.Write("c.json", $"{{ \"vehicleId\": \"a\",\n{member} }}"))).AssertRefused(cause);

    [Fact]
    public async Task AnIdThatWouldChangeTheTopicsIsRefused() =>
        (await Shell.RunAsync("check", "--config", scratch.Write("c.json", "{ \"vehicleId\": \"a/#\" }"))).AssertRefused("part of every topic");

    [Fact]
    public void TheEnvironmentOverridesTheFileAndPathsStartAtItsFolder()
    {
        IConfiguration environment =
            new ConfigurationBuilder().AddCommandLine(["Link:Password=secret", "LINK:username=u", "Planner:Nodes=50", "Bin=x"]).Build();
        List<string> warnings = [];
        var config = VehicleConfig.Load(scratch.Write("c.json",
            "{ \"vehicleId\": \"a\", \"planner\": { \"nodes\": 9 }, \"gps\": { \"device\": \"p\" } }"), environment, warnings.Add);
        Assert.Equal(("secret", 50, scratch.PathOf("p")), (config.Link.Password, config.Planner.Nodes, config.Gps.Address.Path));
        Assert.DoesNotContain("secret", config.ToString());
        Assert.Contains("VEHICLE_PLANNER_Bin", Assert.Single(warnings));
    }

    [Theory]
    [InlineData("demo")]
    [InlineData("husky")]
    public async Task TheShippedConfigurationsPassTheCheckAndTheSchema(string name)
    {
        string path = Repository.PathOf($"config/{name}.json");
        Shell check = await Shell.RunAsync("check", "--config", path, "--json");
        Assert.Equal((0, "", true), (check.Code, check.Error, check.Json.Is("ok")));
        Assert.Equal("", JsonChecks.Departures("configuration", Repository.ReadJson(path)));
    }

    [Fact]
    public void StoredThreatsOfFormatOneOpenAndAreWrittenBackTheSame()
    {
        string sample = File.ReadAllText(Repository.PathOf("tests/VehiclePlanner.Tests/Samples/threats-1.json"));
        string path = scratch.Write("threats.json", sample);
        var store = new StateStore(scratch.Folder);
        ThreatSet threats = store.LoadThreats(Assert.Fail);
        Assert.Equal([new("tower", new(12.5, -3), 2, 0.5, 40, true), new Threat("gate", new(1, 2), 1)], threats.Threats);
        store.Save(threats);
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(sample), Repository.ReadJson(path)));
    }

    [Fact]
    public void DamagedThreatsAreSetAsideAndStayLostAcrossRestarts()
    {
        scratch.Write("threats.json", "{ \"formatVersion\": 1, \"thr");
        List<string> warnings = [];
        Assert.Null(new StateStore(scratch.Folder).LoadThreats(warnings.Add).MapId);
        Assert.Null(new StateStore(scratch.Folder).LoadThreats(warnings.Add).MapId);
        Assert.Contains("threats.json.damaged-1", Assert.Single(warnings));
        Assert.EndsWith("\"thr", File.ReadAllText(scratch.PathOf("threats.json.damaged-1")));
    }

    public void Dispose() => scratch.Dispose();
}
