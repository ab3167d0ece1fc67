using System.Text.RegularExpressions;

namespace VehiclePlanner.Hil;

public sealed partial class StationTests(Browser chromium) : OpenPage(chromium, """{ "id": "a", "x": 7, "y": 0.8 }""")
{
    [Fact]
    public async Task AGoalAFrontADotAndAConfirmationPutThePathOnTheBroker()
    {
        await screen.ClickMapAsync(12, 3);
        await screen.ModeAsync("Choosing");
        JsonNode front = await broker.AwaitAsync("front", body => body.Word("status") == "complete");
        Assert.Equal(12, front["goal"].Real("x"), 0.1);
        await screen.Expect("#plot .dot").ToHaveCountAsync(front["options"].AsArray().Count);
        await screen.Expect("#go").ToBeDisabledAsync();

        (float x, float y) = await screen.CentreAsync(".dot[data-option='0']");
        await screen.Page.Mouse.ClickAsync(x, y - 2);
        await screen.Expect("#live").ToHaveAttributeAsync("data-selected", "0");
        await screen["#go"].ClickAsync();
        await screen.Expect("#confirm").ToBeVisibleAsync();
        Assert.False(broker["path"].Is("active"));
        await screen["#confirm"].ClickAsync();
        JsonNode path = await broker.AwaitAsync("path", body => body.Is("active"));
        Assert.Equal((front.Word("planId"), "0"), (path.Word("planId"), path.Word("option")));
        await screen.Expect("#last-command").ToHaveTextAsync("Go: accepted");

        // A stray click changes nothing, and one key stops the vehicle.
        await screen.ModeAsync("Executing");
        await screen.ClickMapAsync(10, 1);
        await screen.Page.Keyboard.PressAsync("Escape");
        await screen.ModeAsync("Holding");
        Assert.Equal(front.Word("planId"), broker["front"].Word("planId"));
    }

    [Fact]
    public async Task TheLimitTheKeysAndTheMapAllChooseOnOneFront()
    {
        await screen.TypeAsync("#goal", "(12, 3)");
        await screen.ModeAsync("Choosing");
        JsonNode front = await broker.AwaitAsync("front", body => body.Word("status") == "complete");
        JsonArray options = front["options"].AsArray();
        await screen["#plot"].PressAsync("End");
        await screen["#plot"].PressAsync("ArrowLeft");
        await screen.Expect("#plot").ToHaveAttributeAsync("aria-valuenow", $"{options.Count - 2}");

        await screen.DragAsync("#limit-handle", await screen.CentreAsync("#plot"));
        double limit = JsonNode.Parse(await screen["#limit"].InputValueAsync()).GetValue<double>();
        await screen
            .Expect("#live")
            .ToHaveAttributeAsync("data-selected", $"{options.Count(option => option.Real("exposure") <= limit) - 1}");

        (double x, double y) = Bench.Points(front["waypoints"]).MaxBy(point => point.Y);
        (float across, float down) = await screen.PlaceAsync(x, y);
        await screen.Page.Mouse.MoveAsync(across, down);
        await screen.Expect("#hovered-dot").ToBeVisibleAsync();
        await screen["#logarithmic"].CheckAsync();
        await screen["#plot"].PressAsync("+");
        JsonNode refined = await broker.AwaitAsync("front", body => body["refined"] is not null);
        Assert.All(refined["options"].AsArray(), option =>
            Assert.InRange(
                option.Real("exposure"),
                refined["refined"].Real("fromExposure"),
                refined["refined"].Real("toExposure")
            )
        );
        await screen.Expect("#front-status").ToContainTextAsync("in this range");
        await screen["#zoom-out"].ClickAsync(new() { ClickCount = 4 });
        await screen.Expect("#front-status").ToContainTextAsync($"{options.Count} routes in");
        broker.AssertMessagesFitTheirSchemas();
    }

    [Fact]
    public async Task ThreatsAreMovedAddedEditedAndDeletedAndEachChangeGivesANewFront()
    {
        JsonNode before = await broker.PlanAsync(12, 3);
        await screen.Expect("#routes").ToHaveAttributeAsync("data-plan", before.Word("planId"));
        await screen.DragAsync(".threat-pin", await screen.PlaceAsync(9, 6));
        JsonNode after = await broker.AwaitAsync("front", front => front.Word("threatsRevision") == "2");
        Assert.Equal(9, broker["threats"]["threats"][0].Real("x"), 0.1);
        await screen.Expect("#routes").ToHaveAttributeAsync("data-plan", after.Word("planId"));

        await screen["[data-tool=threat]"].ClickAsync();
        await screen.ClickMapAsync(4, 8);
        await screen.Expect(".threat-pin").ToHaveCountAsync(2);
        await screen.TypeAsync("#threats form:last-child [name=severity]", "2.5");
        await screen
            .Expect("#routes")
            .ToHaveAttributeAsync(
                "data-plan",
                (await broker.AwaitAsync("front", front => front.Word("threatsRevision") == "4")).Word("planId")
            );
        await screen["#threats form:first-child button"].ClickAsync();
        Assert.Equal(
            2.5,
            Assert
                .Single(
                    (await broker.AwaitAsync("threats", threats => threats.Real("revision") == 5))["threats"].AsArray()
                )
                .Real("severity")
        );
    }

    [Fact]
    public async Task AGoalWithNoRouteAndARefusedGoalBothShowTheirReason()
    {
        await screen.ClickMapAsync(7, 5.7);
        await screen.Expect("#front-status").ToContainTextAsync("is inside an obstacle");
        await screen["#goal-unit"].SelectOptionAsync("degrees");
        await screen.TypeAsync("#goal", "95, 10");
        await screen.Expect("#alarm").ToHaveTextAsync(RefusedLatitude());
    }

    [Fact]
    public async Task APositionPastedFromAMapIsTakenAsDegreesAndAClearedMapGoes()
    {
        await screen.TypeAsync("#goal", "-33.89994, 151.20011");
        JsonNode front = await broker.AwaitAsync("front", body => body.Word("status") == "complete");
        Assert.Equal((11.8, 2.8), (Math.Round(front["goal"].Real("x"), 1), Math.Round(front["goal"].Real("y"), 1)));

        int mark = broker.Mark;
        await screen.TypeAsync("#goal", "151°12'0.396\"E 33°53'59.784\"S");
        JsonNode again = await broker.AwaitSinceAsync(mark, "front", body => body.Word("status") == "complete");
        Assert.Equal(front["goal"].Real("x"), again["goal"].Real("x"), 0.001);
        await screen["#goal"].FillAsync("12, 3");
        await screen.Expect("#goal-unit").ToHaveValueAsync("metres");

        const string isDrawn = """
            [document.getElementById("ground")].every((canvas) =>
              canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean))
            """;
        await screen.UntilAsync(isDrawn);
        await broker.PublishAsync("map", "", retain: true);
        await screen.UntilAsync($"!{isDrawn}");
    }

    [Fact]
    public async Task ThePageRecoversFromARestartOfTheDaemonTheBrokerAndTheStation()
    {
        await broker.PlanAsync(12, 3);
        await screen["#picks button"].First.ClickAsync();
        await screen.Expect("#go").ToBeEnabledAsync();
        await bench.Daemon.SignalAsync("KILL");
        await screen.ModeAsync("No live data");
        await screen.Expect("#go").ToBeDisabledAsync();
        bench.StartDaemon();
        await screen.ModeAsync("Idle");
        await screen.Expect("#front").ToBeHiddenAsync();

        await bench.Mosquitto.StopAsync();
        await screen.Expect("#alarm").ToContainTextAsync("No link to the broker");
        bench.StartMosquitto();
        await screen.ModeAsync("Idle");

        Assert.Equal(0, await bench.Station.StopAsync());
        await screen.Expect("#alarm").ToContainTextAsync("The station does not answer");
        broker = await bench.ObserveAsync();
        await broker.ReadyAsync();
        JsonNode front = await broker.PlanAsync(12, 8);
        await bench.StartStationAsync();
        await screen.Expect("#routes").ToHaveAttributeAsync("data-plan", front.Word("planId"));

        await using Screen second = await browser.OpenAsync(bench.StationAddress);
        await second.Expect("#routes").ToHaveAttributeAsync("data-plan", front.Word("planId"));
    }

    [Fact]
    public async Task MarkupInAThreatsIdIsShownLiterally()
    {
        const string id = "<img src=x onerror=alert(1)><b>hi</b>";
        await broker.OrderAsync("setThreats", $$""" "threats": [{ "id": "{{id}}", "x": 5, "y": 5 }] """);
        await screen.Expect(".leaflet-tooltip").ToHaveTextAsync([id]);
        await screen.Expect("#threats [name=id]").ToHaveValueAsync(id);
        await screen.Expect("img[src=x]").ToHaveCountAsync(0);
    }

    [Fact]
    public async Task HeartbeatsAndBulkyViewsLastOnlyWhileAPageIsOpen()
    {
        await broker.AwaitAsync("scan", scan => scan["points"].AsArray().Count > 200);
        Assert.Null(broker["roadmap"]);
        await screen["#show-roadmap"].CheckAsync();
        await screen.Expect("#ground").ToHaveAttributeAsync("data-links", ManyLinks());
        broker.AssertMessagesFitTheirSchemas();

        // A heartbeat comes every five states while they last, and a scan with every state.
        const int quietStates = 10;
        Assert.NotEmpty(broker.All("heartbeat"));
        await screen.Page.CloseAsync();
        bool IsQuiet() => broker.All("state", broker.MarkOfNewest("heartbeat", "scan")).Count() >= quietStates;
        await Eventually.GetAsync(IsQuiet, () => "The heartbeats or the scans go on.");
    }

    [Fact]
    public async Task ASecondVehicleCanBeSwitchedTo()
    {
        bench.StartDaemon(
            ("VEHICLE_PLANNER_VehicleId", "other"),
            ("VEHICLE_PLANNER_Gps__Device", "none"),
            ("VEHICLE_PLANNER_StateDirectory", "other"),
            ("VEHICLE_PLANNER_Lidar__Port", $"{FreePorts.Take()}")
        );
        await screen["#vehicle"].SelectOptionAsync("other");
        await screen.Expect("#readiness").ToHaveTextAsync("Not ready");
        await screen.Expect(".threat-pin").ToHaveCountAsync(0);
        await screen["[data-tool=pose]"].ClickAsync();
        await screen.ClickMapAsync(10, 8);
        await screen.ClickMapAsync(10, 5);
        await screen.Expect("#facts").ToContainTextAsync("-90°");
        Assert.Equal(2, broker["state"]["pose"].Real("x"), 0.2);
    }

    [GeneratedRegex(@"Goal: refused\. The latitude of the goal must be a number from -90 to 90")]
    private static partial Regex RefusedLatitude();

    [GeneratedRegex(@"^\d{5}$")]
    private static partial Regex ManyLinks();
}
