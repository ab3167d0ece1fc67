namespace VehiclePlanner.Hil;

/// <summary>
/// The faults that need real processes, ports and a broker, on the bench's real stand. These scenarios ask for order
/// and outcome only; <see cref="ScenarioTests"/> judges the same faults by distance and deadline.
/// </summary>
[Collection(Lanes.First)]
public sealed class ProcessTests
{
    private const string Folder = "hil/scenarios/processes";

    /// <summary>The failsafe's time is short only in the scenario that has to wait for it.</summary>
    [Theory]
    [InlineData("broker-restarted", null, 0)]
    [InlineData("daemon-ends/sigkill", null, 0)]
    [InlineData("daemon-ends/sigterm", null, 0)]
    [InlineData("daemon-frozen", "blindDistance", 3)]
    [InlineData("flood", null, 0)]
    [InlineData("link-lost/black-holed", "heartbeatSeconds", 5)]
    [InlineData("link-lost/broker-killed", "heartbeatSeconds", 5)]
    [InlineData("ports-unplugged", null, 0)]
    public async Task AScenarioPasses(string name, string safetyKey, double value)
    {
        JsonNode rig = Scenarios.PatientRig();
        if (safetyKey is not null)
            rig["vehicle"]["safety"][safetyKey] = value;
        Scenarios.AssertPassed(await RunAsync(rig, Scenarios.Find(Folder, name)));
    }

    [Fact]
    public async Task TheCheckForLeaksFailsOnADaemonThatGrows()
    {
        Result result = await RunAsync(Scenarios.PatientRig(), Scenarios.Find("hil/scenarios/broken", "flat"));
        Assert.True(
            result.Remark.StartsWith("flat: The daemon grew", StringComparison.Ordinal),
            Scenarios.Account(result)
        );
    }

    /// <summary>These run one at a time, so the daemon may have real-time priority, as on a vehicle.</summary>
    private static async Task<Result> RunAsync(JsonNode rig, Script script)
    {
        using var scratch = new Scratch();
        await using var stand = new TestStand(
            new RigFile(scratch.Write("rig.json", rig.ToJsonString())),
            isCrowded: false
        );
        await stand.StartAsync(mayTurnRealWheels: false);
        return await new Run(stand, Repository.Cancel).RunAsync(script);
    }
}
