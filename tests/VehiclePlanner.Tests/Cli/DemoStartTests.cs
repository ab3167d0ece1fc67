namespace VehiclePlanner.Tests;

/// <summary>Both kinds of demo, and the benchmark, start through <see cref="DemoStack"/>.</summary>
public sealed class DemoStartTests
{
    private const string NoPose = "The vehicle does not know where it is.";

    private readonly List<string> warnings = [];
    private readonly DemoReadiness readiness;

    public DemoStartTests() => readiness = new DemoReadiness(warnings.Add);

    [Fact]
    public async Task APortThatTheDaemonCannotOpenIsNamedAndEndsTheStart()
    {
        using var folder = new DemoFolder(stationPort: 0);
        using var errors = new StringWriter();
        var terminal = new Terminal(TextWriter.Null, errors, Repository.Cancel);
        Simulator simulator = new SimulatedRig(folder.Config, Assert.Fail).OpenPorts();
        File.Delete(folder.Config.Gps.Address.ToString());

        IOException failure = await Assert.ThrowsAsync<IOException>(() =>
            DemoStack.StartAsync(folder, simulator, terminal)
        );

        string cause = $"gps: Cannot open {folder.Config.Gps.Address}";
        Assert.Contains($"warning: The vehicle is not ready. {cause}", errors.ToString());
        Assert.StartsWith("The demo cannot use its simulated devices.", failure.Message);
        Assert.Contains(cause, failure.Message);
    }

    [Theory]
    [InlineData("disconnected")]
    [InlineData("error")]
    public void AFailingDeviceIsNamedAtOnceAndGivenUpSoon(string status)
    {
        Assert.False(readiness.Check(StateWithImu(status, "No library."), 0.1));
        Assert.Equal(["The vehicle is not ready. imu: No library."], warnings);

        Assert.False(readiness.Check(StateWithImu(status, "No library."), 2));
        Assert.Single(warnings);

        IOException failure = Assert.Throws<IOException>(() => readiness.Check(StateWithImu(status, "Locked."), 4.2));
        Assert.EndsWith("imu: Locked.", failure.Message);
    }

    [Fact]
    public void ADeviceThatRecoversIsNotGivenUp()
    {
        Assert.False(readiness.Check(StateWithImu("disconnected", "Lost."), 0));
        Assert.False(readiness.Check(StateWithImu("starting", "Connecting."), 1));
        Assert.False(readiness.Check(StateWithImu("disconnected", "Lost."), 6));
    }

    [Fact]
    public void AnyOtherProblemIsSaidIfItLastsAndAgainWhenTheWaitEnds()
    {
        JsonObject state = StateWithImu("silent", "Nothing comes.");
        Assert.False(readiness.Check(state, 3));
        Assert.False(readiness.Check(state, 29));
        Assert.Equal(
            [$"The vehicle is not ready. {NoPose}", "The vehicle is not ready. imu: Nothing comes."],
            warnings
        );

        IOException failure = Assert.Throws<IOException>(() => readiness.Check(state, 30));
        Assert.EndsWith($"{NoPose} imu: Nothing comes.", failure.Message);
    }

    [Fact]
    public void AHealthyStartIsQuiet()
    {
        Assert.False(readiness.Check(StateWithImu("starting", "Connecting."), 2));
        Assert.True(readiness.Check(new JsonObject { ["problems"] = new JsonArray() }, 2.5));
        Assert.Empty(warnings);
    }

    private static JsonObject StateWithImu(string status, string message)
    {
        string state = $$"""
            { "devices": { "imu": { "status": "{{status}}", "message": "{{message}}" } },
              "problems": [{ "message": "{{NoPose}}" }, { "message": "imu: {{message}}" }] }
            """;
        return JsonNode.Parse(state).AsObject();
    }
}
