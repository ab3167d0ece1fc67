namespace VehiclePlanner.Hil;

public sealed class EditingPageTests(Browser chromium) : OpenPage(chromium, Camera)
{
    private const string Camera = """{ "id": "a", "x": 4, "y": 5.7, "lineOfSight": true }""";

    [Fact]
    public async Task AZoneIsDrawnReshapedGivenEachKindAndDeleted()
    {
        await screen["[data-tool=zone]"].ClickAsync();
        foreach ((double x, double y) in new[] { (9, 2), (12, 2), (12, 5), (10, 8) })
            await screen.ClickMapAsync(x, y);
        await screen["#sketch-undo"].ClickAsync();
        await screen.ClickMapAsync(9, 2);
        JsonNode zone = await ZoneAsync(revision: 1);
        Assert.Equal(("keepOut", 3), (zone.Word("kind"), zone["polygon"].AsArray().Count));

        await screen.DragAsync(".handle.side >> nth=2", await screen.PlaceAsync(9, 5));
        Assert.Equal(5, (await ZoneAsync(revision: 2))["polygon"][3].Real("y"), 0.1);
        await screen.DragAsync(".handle.corner >> nth=3", await screen.PlaceAsync(8, 6));
        Assert.Equal(8, (await ZoneAsync(revision: 3))["polygon"][3].Real("x"), 0.1);
        await screen[".handle.corner >> nth=0"].DblClickAsync();
        Assert.Equal(12, (await ZoneAsync(revision: 4))["polygon"][0].Real("x"), 0.1);

        await screen["#zones [name=kind]"].SelectOptionAsync("slow");
        await screen.TypeAsync("#zones [name=maxSpeed]", "0.2");
        Assert.Equal(0.2, (await ZoneAsync(revision: 6)).Real("maxSpeed"));
        await screen["#zones [name=kind]"].SelectOptionAsync("exposure");
        await screen.TypeAsync("#zones [name=level]", "4");
        Assert.Equal(4, (await ZoneAsync(revision: 8)).Real("level"));
        await screen["#zones [name=kind]"].SelectOptionAsync("keepIn");
        await screen.TypeAsync("#zones [name=id]", "<img src=x>");
        Assert.Equal("keepIn", (await ZoneAsync(revision: 10)).Word("kind"));
        await screen.ClickMapAsync(3, 8);
        await screen.Expect(".zone-label").ToHaveTextAsync("<img src=x> Keep in");

        await screen["#zones button"].ClickAsync();
        Assert.Empty((await ListAsync("zones", revision: 11)).AsArray());
        Assert.Null(broker["state"]["goal"]);
        broker.AssertMessagesFitTheirSchemas();
    }

    [Fact]
    public async Task AThreatIsGivenASectorAndAimedAndItsViewIsShown()
    {
        await screen["#threats summary"].ClickAsync();
        await screen.TypeAsync("#threats [name=range]", "2");
        await screen.TypeAsync("#threats [name=widthDegrees]", "60");
        await ListAsync("threats", revision: 3);
        await screen.DragAsync(".handle.aim", await screen.PlaceAsync(10, 5.7));
        await ListAsync("threats", revision: 4);

        // The view is violet, which has less green than blue. The wall at x = 7 hides what is behind it.
        await screen.Expect("#legend-seen").ToHaveTextAsync("Seen by a");
        await screen.UntilColorAsync(6.5, 5.7, "green < blue");
        await screen.UntilColorAsync(8, 5.7, "green >= blue");
        await screen.UntilColorAsync(4, 8, "green >= blue");

        await screen.TypeAsync("#threats [name=sigma]", "0.5");
        await screen.TypeAsync("#threats [name=height]", "5");
        JsonNode threat = (await ListAsync("threats", revision: 6))[0];
        Assert.Equal(6, threat.Real("range"), 0.1);
        Assert.Equal((0, 60), (threat["sector"].Real("yawDegrees"), threat["sector"].Real("widthDegrees")));
        Assert.Equal((0.5, 5), (threat.Real("sigma"), threat.Real("height")));
    }

    [Fact]
    public async Task AnEditThatComesTooLateIsRefusedKeptAndAppliedBesideTheOther()
    {
        // Another station adds a threat while this page hears no news.
        await screen.Page.RouteAsync("**/api/feed*", route => route.AbortAsync());
        await screen.Expect("#alarm").ToContainTextAsync("The station does not answer");
        await broker.OrderAsync("setThreats", $$""" "threats": [{{Camera}}, { "id": "b", "x": 9, "y": 8 }] """);
        await screen.TypeAsync("#threats [name=severity]", "7");
        await screen.Page.UnrouteAllAsync();
        await screen.Expect("#unapplied-threats").ToContainTextAsync("Somebody else changed them first.");
        await screen.Expect("#threats form").ToHaveCountAsync(2);
        await screen.Expect("#threats .unapplied [name=severity]").ToHaveValueAsync("7");
        await screen["#unapplied-threats .primary"].ClickAsync();
        JsonArray threats = (await ListAsync("threats", revision: 3)).AsArray();
        Assert.Equal([("a", 7), ("b", 1)], threats.Select(threat => (threat.Word("id"), threat.Real("severity"))));

        await screen.TypeAsync("#threats form:first-child [name=severity]", "-1");
        await screen.Expect("#unapplied-threats").ToContainTextAsync("The severity of “a” must be");
        await screen["#unapplied-threats button:not(.primary)"].ClickAsync();
        await screen.Expect("#threats form:first-child [name=severity]").ToHaveValueAsync("7");
        await screen.Expect("#alarm").ToBeHiddenAsync();

        // News does not wipe what is being typed.
        await screen["#threats form:first-child [name=x]"].FillAsync("3.");
        await broker.OrderAsync("setThreats", $""" "threats": [{Camera}] """);
        await screen.Expect("#threats [name=x]").ToHaveCountAsync(1);
        await screen.Expect("#threats [name=x]").ToHaveValueAsync("3.");
    }

    private async Task<JsonNode> ListAsync(string topic, int revision) =>
        (await broker.AwaitSinceAsync(0, topic, body => body.Real("revision") == revision))[topic];

    private async Task<JsonNode> ZoneAsync(int revision) =>
        Assert.Single((await ListAsync("zones", revision)).AsArray());
}
