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
    [InlineData("\"lidar\": { \"host\": \"127.0.0.1:2111\" }", "The port is given apart")]
    [InlineData("\"lidr\": {}, \"base\": { \"device\": \"p\", \"drive\": true }", "Did you mean 'lidar'?")]
    [InlineData("\"vehicle\": { \"model\": \"husky\" }", "must be husky-a200, husky-a300 or jackal")]
    [InlineData("\"vehicle\": { \"length\": 1 }", "'vehicle' needs either a model, or a length and a width")]
    [InlineData("\"vehicle\": { \"length\": 990, \"width\": 670 }", "'vehicle.length' must be a number from 0.2 to 2")]
    [InlineData("\"motion\": { \"reverseSpeed\": -0.3 }", "'motion.reverseSpeed' must be a number from 0 to 0.5")]
    [InlineData("\"gps\": {}", "'gps.device' is missing")]
    [InlineData("\"gps\": { \"host\": \"localhost\", \"port\": 1, \"device\": \"p\" }", "and not both")]
    [InlineData("\"gps\": { \"host\": \"localhost\" }", "'gps.port' is missing")]
    [InlineData("\"gps\": { \"host\": \"localhost\", \"port\": 0 }", "'gps.port' must be a whole number")]
    [InlineData("\"gps\": { \"host\": \"localhost\", \"baud\": 9600 }", "'gps.baud' goes with 'device'")]
    [InlineData("\"gps\": { \"device\": \"p\", \"port\": 1 }", "'gps.port' goes with 'host'")]
    [InlineData("\"link\": { \"host\": \"0.0.0.0\" }", "only with credentials")]
    [InlineData("\"link\": { \"host\": \"::\", \"tls\": { \"certificateFile\": \"c\" } }", "only with credentials")]
    [InlineData("\"link\": { \"username\": \"u\" }, \"lidar\": { \"device\": \"p\" }", "needs a password")]
    [InlineData("\"link\": { \"tls\": {} }", "needs a 'certificateFile'")]
    [InlineData(
        "\"link\": { \"tls\": { \"certificateFile\": \"c.json\" } }, \"lidar\": { \"device\": \"p\" }",
        "no certificate in it"
    )]
    [InlineData(
        "\"map\": { \"datum\": { \"latitude\": 91, \"longitude\": 0 } }",
        "'map.datum.latitude' must be a number from -90 to 90"
    )]
    [InlineData("\"VehicleID\": \"b\"", "given twice")]
    public async Task AMistakeIsNamedWithItsPlace(string member, string cause) =>
        (
            await Shell.RunAsync("check", "--config", scratch.Write("c.json", $"{{ \"vehicleId\": \"a\",\n{member} }}"))
        ).AssertRefused(cause);

    [Fact]
    public async Task AnIdThatWouldChangeTheTopicsIsRefused() =>
        (
            await Shell.RunAsync("check", "--config", scratch.Write("c.json", "{ \"vehicleId\": \"a/#\" }"))
        ).AssertRefused("part of every topic");

    [Fact]
    public void TheEnvironmentOverridesTheFileAndPathsStartAtItsFolder()
    {
        IConfiguration environment = new ConfigurationBuilder()
            .AddCommandLine(["Link:Password=secret", "LINK:username=u", "Planner:Nodes=50", "Bin=x"])
            .Build();
        List<string> warnings = [];
        var config = VehicleConfig.Load(
            scratch.Write(
                "c.json",
                "{ \"vehicleId\": \"a\", \"planner\": { \"nodes\": 9 }, \"gps\": { \"device\": \"p\" } }"
            ),
            environment,
            warnings.Add
        );
        Assert.Equal(
            ("secret", 50, scratch.PathOf("p")),
            (config.Link.Login?.Password.Reveal(), config.Planner.Nodes, config.Gps.Address.ToString())
        );
        Assert.DoesNotContain("secret", config.ToString());
        Assert.Contains("VEHICLE_PLANNER_Bin", Assert.Single(warnings));
    }

    [Theory]
    [InlineData("topsecret", "JSON")]
    [InlineData("\"topsecret\u00e9\"", "UTF-8")]
    [InlineData("\"topsecret\", \"password\": \"topsecret\"", "given twice")]
    public async Task AMistakeInAPasswordIsNotQuoted(string written, string cause)
    {
        byte[] file = System.Text.Encoding.Latin1.GetBytes(
            $$"""{ "vehicleId": "a", "link": { "username": "u", "password": {{written}} } }"""
        );
        Shell check = await Shell.RunAsync("check", "--config", scratch.Write("c.json", file));
        check.AssertRefused("c.json:1");
        Assert.Contains(cause, check.Error);
        Assert.DoesNotContain("secret", check.Error);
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

    public void Dispose() => scratch.Dispose();
}
