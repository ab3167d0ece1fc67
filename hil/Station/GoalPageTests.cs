namespace VehiclePlanner.Hil;

[Collection(nameof(Alone))]
public sealed class GoalPageTests(Browser browser) : IClassFixture<Browser>
{
    [Fact]
    public async Task TheNearestGoalIsOfferedAndTheAllowanceShownBeforeConfirming()
    {
        using var bench = new Bench();
        Observer broker = await bench.StartAsync();
        await broker.OrderAsync("setThreats", """ "threats": [{ "id": "a", "x": 7, "y": 0.8 }] """);
        await bench.StartStationAsync();
        await using Screen screen = await browser.OpenAsync(bench.StationAddress);
        await screen.ModeAsync("Idle");
        await screen.Expect("#reverse").ToBeHiddenAsync();

        await screen.TypeAsync("#goal", "13.7, 3");
        await screen.Expect("#front-status").ToContainTextAsync("The nearest goal that can be reached");
        await screen["#nearest-goal"].ClickAsync();
        await screen.ModeAsync("Choosing");
        await screen.Expect("#nearest-goal").ToBeHiddenAsync();

        await screen["#goal-terms summary"].ClickAsync();
        await screen["#tolerance"].FillAsync("0.8");
        await screen["#heading"].FillAsync("90");
        await screen.TypeAsync("#goal", "13.7, 3");
        JsonNode front = await broker.AwaitAsync("front", body => body["movedGoal"] is not null);
        Assert.Equal(Math.PI / 2, front.Real("goalYaw"), 6);
        await screen.Expect("#front-status").ToContainTextAsync("from the goal");

        await screen["#picks button"].First.ClickAsync();
        await screen["#go"].ClickAsync();
        string allowance = $"{front["options"][0].Real("allowance"):G4}";
        await screen.Expect("#allowance").ToContainTextAsync($"Allowance {allowance}:");
        await screen["#confirm"].ClickAsync();
        await screen.Expect("#exposure-words").ToContainTextAsync($"of {allowance} allowed");
    }

    [Fact]
    public async Task WhileTheVehicleFindsItsHeadingThePageSaysSoAndStopsIt()
    {
        using Bench bench = new Bench().Driving();
        bench.Config["vehicle"] = new JsonObject { ["model"] = "husky-a200" };
        bench.Config["motion"] = new JsonObject { ["maxSpeed"] = 0.1, ["reverseSpeed"] = 0.1 };
        bench.Config["localization"] = new JsonObject { ["trust"] = "gps" };
        bench.Config["safety"]["maxPositionSigma"] = 1;
        bench.Config["simulation"]["gps"] = new JsonObject { ["heading"] = false };
        bench.Config["simulation"]["start"] = new JsonObject
        {
            ["x"] = 3.7,
            ["y"] = 4.5,
            ["yaw"] = 1.57,
        };

        // Without a heading the vehicle is never free of warnings, so this cannot wait for that.
        bench.StartMosquitto();
        bench.StartSimulator();
        bench.StartDaemon();
        await bench.StartStationAsync();
        await using Screen screen = await browser.OpenAsync(bench.StationAddress);
        await screen.Expect("#readiness").ToHaveTextAsync("Ready, with warnings");
        await screen.Expect("#reverse").ToBeVisibleAsync();

        await screen.TypeAsync("#goal", "12, 3");
        await screen["#picks button"].First.ClickAsync();
        await screen.GoAsync();
        await screen.ModeAsync("Finding heading");
        await screen.Expect("#activity").ToContainTextAsync("which way it faces");
        await screen.Expect("#progress").ToBeVisibleAsync();
        await screen.Expect("#jog-on").ToBeDisabledAsync();
        await screen["#stop"].ClickAsync();
        await screen.ModeAsync("Holding");
    }
}
