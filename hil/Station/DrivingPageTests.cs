using System.Text.RegularExpressions;

namespace VehiclePlanner.Hil;

[Collection(nameof(Alone))]
public sealed partial class DrivingPageTests(Browser browser) : IClassFixture<Browser>
{
    [Fact]
    public async Task InTheDemoADroppedObstacleIsDrivenRoundAndTheProgressShown()
    {
        using Child demo = Child.Planner("demo");
        await using Screen screen = await browser.OpenAsync(
            await Eventually.GetAsync(() => demo.Out.Split(' ') is [_, string url] ? url : null, () => demo.Error)
        );
        await screen.ModeAsync("Idle");
        await screen.TypeAsync("#goal", "10, 2");
        await screen["#picks button"].Last.ClickAsync();
        await screen.TypeAsync("#limit", "1");

        // The tool is picked beforehand, since the drum must land while the vehicle is still some way from it.
        await screen["[data-tool=obstacle]"].ClickAsync();
        await screen.GoAsync();
        await screen.Expect("#exposure-words").ToContainTextAsync("of 1 allowed");
        await screen.ClickMapAsync(8, 2.2, 25, 25);
        await screen.Expect("#replans").ToContainTextAsync("replan");
        await screen.ModeAsync("Arrived|Holding");
        Assert.True(await screen["#mode"].InnerTextAsync() == "Arrived", await screen["body"].InnerTextAsync());
        await screen.Expect("#live").ToHaveAttributeAsync("data-trail", TwoDigits());
        Assert.Equal(0, await demo.StopAsync());
    }

    [Fact]
    public async Task AMapIsStartedDrivenByKeyAndSavedAndOneButtonConfirmsTheThreatsAndZones()
    {
        using Bench bench = new Bench().Driving();
        Observer broker = await bench.StartAsync();
        const string corners = """[{ "x": 4, "y": 7 }, { "x": 5, "y": 7 }, { "x": 5, "y": 8 }]""";
        await broker.OrderAsync("setThreats", """ "threats": [{ "x": 5, "y": 5, "range": 3 }] """);
        await broker.OrderAsync("setZones", $$""" "zones": [{ "kind": "keepOut", "polygon": {{corners}} }] """);
        await bench.StartStationAsync();
        await using Screen screen = await browser.OpenAsync(bench.StationAddress);
        await screen.ModeAsync("Idle");
        await screen["#start-mapping"].ClickAsync(new() { ClickCount = 2 });
        await screen.ModeAsync("Mapping");

        // After a stall of the computer the page lets go of the key and turns hand driving off, on purpose. So this
        // operator turns it on and presses anew, until the vehicle is there.
        long end = Environment.TickCount64 + 1000L * Eventually.PatienceSeconds;
        while (broker["state"]["pose"].Real("x") < 2.5 && Environment.TickCount64 < end)
        {
            await screen["#jog-on"].EvaluateAsync("box => box.checked || box.click()");
            await screen.Page.Keyboard.PressAsync("KeyW", new() { Delay = 700 });
        }

        Assert.InRange(broker["state"]["pose"].Real("x"), 2.5, 6);
        await broker.AwaitAsync("state", state => Math.Abs(state.Real("speed")) < 0.01);
        await screen["#save-map"].ClickAsync();
        string mapId = (await broker.AwaitAsync("info", info => info.Word("mapSource") == "saved")).Word("mapId");
        await screen.ModeAsync("Idle");

        await screen.Expect("#confirm-site").ToHaveTextAsync("Confirm threats and zones");
        await screen["#confirm-site"].ClickAsync();
        JsonNode threats = await broker.AwaitAsync("threats", body => body.Word("mapId") == mapId);
        JsonNode zones = await broker.AwaitAsync("zones", body => body.Word("mapId") == mapId);
        Assert.Equal(3, Assert.Single(threats["threats"].AsArray()).Real("range"));
        Assert.Single(zones["zones"].AsArray());
        await screen.Expect("#unconfirmed").ToBeHiddenAsync();
    }

    [Fact]
    public async Task AMapIsDiscardedAndTheOldOneComesBack()
    {
        using Bench bench = new Bench().Driving();
        Observer broker = await bench.StartAsync();
        string configured = (await broker.AwaitAsync("info", info => info["mapId"] is not null)).Word("mapId");
        await bench.StartStationAsync();
        await using Screen screen = await browser.OpenAsync(bench.StationAddress);
        await broker.OrderAsync("startMapping");
        await broker.AwaitAsync("map", map => map.Word("mapId") != configured);
        await screen.ModeAsync("Mapping");

        int mark = broker.Mark;
        await screen["#discard-map"].ClickAsync(new() { ClickCount = 2 });
        await broker.AwaitSinceAsync(mark, "map", map => map.Word("mapId") == configured);
        await screen.ModeAsync("Idle");
    }

    [GeneratedRegex(@"^\d\d$")]
    private static partial Regex TwoDigits();
}
