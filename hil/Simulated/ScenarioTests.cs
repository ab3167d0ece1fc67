using Microsoft.Extensions.Configuration;

namespace VehiclePlanner.Hil;

/// <summary>The bench's scenario files on the simulated clock, where distances and deadlines are judged.</summary>
public sealed class ScenarioTests
{
    /// <summary>The one kind of check that needs a process. <see cref="ProcessTests"/> sees it fail.</summary>
    private const string Flat = "flat";

    private static readonly RigFile Rig = new(Repository.PathOf("hil/rigs/simulated.json"));

    public static TheoryData<string> Cases => [.. Scenarios.In("hil/scenarios").Select(script => script.Name)];

    public static TheoryData<string> KindsOfCheck => [.. Checks.Names.Where(name => name != Flat)];

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task AScenarioPasses(string name)
    {
        Result result = await new SimulatedStand(Rig).RunAsync(Scenarios.Find("hil/scenarios", name));
        Scenarios.AssertPassed(result);
    }

    [Theory]
    [MemberData(nameof(KindsOfCheck))]
    public async Task EachKindOfCheckFailsOnARunBrokenOnPurpose(string check)
    {
        Script script = Scenarios.Find("hil/scenarios/broken", check);
        Result result = await new SimulatedStand(Rig).RunAsync(script);
        Assert.True(result.Failure?.Check == check, Scenarios.Account(result));

        // It is the last step that fails, and not the wait for the rig or a step that only sets the scene.
        Assert.Contains(script.Steps[^1].Title, result.Events.Select(entry => entry.Text));
    }

    [Fact]
    public async Task ARunGoesTheSameWayEveryTime()
    {
        Script script = Scenarios.Find("hil/scenarios", "jog");
        Result first = await new SimulatedStand(Rig).RunAsync(script);
        Result second = await new SimulatedStand(Rig).RunAsync(script);
        Assert.NotEqual(first.Moments[0].Position, first.Moments[^1].Position);
        Assert.Equal(first.Moments.Select(moment => moment.Position), second.Moments.Select(moment => moment.Position));
    }

    /// <summary>The hidden threat's exposure is within what this vehicle says is allowed.</summary>
    [Fact]
    public async Task AVehicleThatGrantsItselfALargerAllowanceIsCaught()
    {
        using var scratch = new Scratch();
        JsonObject settings = Rig.Configuration();
        settings["map"]["file"] = Rig.Vehicle.MapFile;
        settings["safety"]["allowanceMargin"] = 100;
        string path = scratch.Write("generous.json", settings.ToJsonString());
        VehicleConfig generous = VehicleConfig.Load(path, new ConfigurationBuilder().Build(), Assert.Fail);

        var stand = new SimulatedStand(Rig, generous);
        var run = new Run(stand, Repository.Cancel);
        await stand.StartAsync();
        Result result = await run.RunAsync(Scenarios.Find("hil/scenarios/broken", "allowance"));
        Assert.Equal("allowance", result.Failure?.Check);
        Assert.True(stand.Messages.State.Body["progress"].Real("allowance") > 10 * run.Witness.Ledger.Spent);
    }
}
