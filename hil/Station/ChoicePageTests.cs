using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.Playwright;

namespace VehiclePlanner.Hil;

/// <summary>What the page says of the routes on offer must be true of them.</summary>
public sealed partial class ChoicePageTests(Browser chromium)
    : OpenPage(chromium, """{ "id": "a", "x": 7, "y": 0.8 }""")
{
    /// <summary>Its distance does not fall with exposure, and its last route is the longest.</summary>
    private const string FrontWithClimb = """
        { "planId": "made-up", "status": "complete", "errorBound": 0.01201, "polish": "partial",
          "criteria": ["distance", "exposure", "climb"], "waypoints": [[2, 3], [12, 3]],
          "options": [
            { "distance": 20, "exposure": 1, "costs": [20, 1, 6], "route": [0, 1] },
            { "distance": 13, "exposure": 2, "costs": [13, 2, 8], "route": [0, 1] },
            { "distance": 16, "exposure": 3, "costs": [16, 3, 4], "route": [0, 1] },
            { "distance": 10, "exposure": 4, "costs": [10, 4, 9], "route": [0, 1] },
            { "distance": 30, "exposure": 5, "costs": [30, 5, 2], "route": [0, 1] } ] }
        """;

    [Fact]
    public async Task EveryLabelHasItsRoutesOwnFiguresAndTheTimeShownIsTheVehicles()
    {
        const string corners =
            """[{ "x": 9, "y": -1 }, { "x": 15, "y": -1 }, { "x": 15, "y": 12 }, { "x": 9, "y": 12 }]""";
        await broker.OrderAsync(
            "setZones",
            $$""" "zones": [{ "kind": "slow", "maxSpeed": 0.2, "polygon": {{corners}} }] """
        );
        JsonNode front = await broker.PlanAsync(12, 3);
        JsonArray options = front["options"].AsArray();
        await screen.Expect("#routes").ToHaveAttributeAsync("data-plan", front.Word("planId"));
        await screen.Expect("#criteria").ToBeHiddenAsync();
        await screen.Expect("#picks button:has-text('Knee')").ToHaveAttributeAsync("value", $"{KneeOf(options)}");

        foreach (ILocator label in await screen["#picks button"].AllAsync())
        {
            JsonNode route = options[int.Parse(await label.GetAttributeAsync("value"), CultureInfo.InvariantCulture)];
            double[] figures = FiguresIn(await label.InnerTextAsync());
            AssertAreOwnFigures(figures, route, safest: options[0]);
            await label.ClickAsync();
            Assert.Equal(figures, FiguresIn(await screen["#summary"].InnerTextAsync()).Take(figures.Length));
        }

        await screen["#go"].ClickAsync();
        double seconds = FiguresIn(await screen["#duration"].InnerTextAsync())[0];
        await screen["#confirm"].ClickAsync();
        JsonNode state = await broker.ModeAsync("executing");
        Assert.InRange(seconds / state["progress"].Real("secondsToGo"), 0.85, 1.15);

        await screen["#stop"].ClickAsync();
        await screen.Expect("#alarm").ToContainTextAsync("Holding");
        LocatorBoundingBoxResult map = await screen["#map"].BoundingBoxAsync();
        LocatorBoundingBoxResult banner = await screen["#alarm"].BoundingBoxAsync();
        Assert.True(banner.X >= map.X + map.Width, "The banner covers the map.");
    }

    [Fact]
    public async Task AFrontThatIsNoStaircaseIsNamedFilteredAndColouredAndSaysHowGoodItIs()
    {
        await broker.PublishAsync("front", FrontWithClimb, retain: true);
        await screen.Expect("#front-status").ToContainTextAsync("Error at most 1.3 %.");
        await screen.Expect("#front-status").ToContainTextAsync("Time ran out before all were smoothed");
        await screen.Expect("#picks b").ToHaveTextAsync(["Safest", "Knee", "Shortest", "Least climb"]);
        await screen.Expect("#picks button[value='3']").ToContainTextAsync("Shortest 10.0 m, exposure 4, climb 9 m");
        await screen.Expect("#picks button[value='4']").ToContainTextAsync("10.0 m longer than Safest, with 4 more");
        await screen.Expect(".dot[data-option='4']").ToBeInViewportAsync();
        await screen.TypeAsync("#limit", "3.5");
        await screen.Expect("#live").ToHaveAttributeAsync("data-selected", "1");

        await screen["#sliders [type=range]"].FillAsync("5");
        await screen.Expect("#plot .dot").ToHaveCountAsync(2);
        await screen.Expect("#tally").ToHaveTextAsync("2 of 5 shown");
        await screen.Expect("#live").ToHaveAttributeAsync("data-selected", "2");
        await screen.Expect("#picks button[value='4']").ToContainTextAsync("14.0 m longer than Safest shown");
        await screen["#plot"].PressAsync("ArrowRight");
        await screen.Expect("#live").ToHaveAttributeAsync("data-selected", "4");
        await screen.TypeAsync("#sliders [inputmode]", "1");
        await screen.Expect("#plot .dot").ToHaveCountAsync(0);
        await screen.Expect("#summary").ToContainTextAsync("No route is within the limits");
        await screen["#sliders [type=range]"].PressAsync("End");
        await screen.Expect("#plot .dot").ToHaveCountAsync(5);

        // The last route has the least climb and the most exposure, so it goes from one end of the scale to the other.
        await screen.Expect("#color-legend span").ToHaveTextAsync(["2 m", "9 m"]);
        string darkest = await screen[".dot[data-option='3']"].GetAttributeAsync("fill");
        await screen.Expect(".dot[data-option='4']").Not.ToHaveAttributeAsync("fill", darkest);
        await screen["#color-by"].SelectOptionAsync("exposure");
        await screen.Expect(".dot[data-option='4']").ToHaveAttributeAsync("fill", darkest);
    }

    /// <summary>Distance and exposure, then both against the safest route, as closely as they are printed.</summary>
    private static void AssertAreOwnFigures(double[] figures, JsonNode route, JsonNode safest)
    {
        const double halfADecimetre = 0.0501;
        const double fourDigits = 0.000501;
        Assert.Equal(route == safest ? 2 : 4, figures.Length);
        Assert.Equal(route.Real("distance"), figures[0], halfADecimetre);
        Assert.Equal(route.Real("exposure"), figures[1], fourDigits * figures[1]);
        if (route == safest)
            return;
        Assert.Equal(safest.Real("distance") - route.Real("distance"), figures[2], halfADecimetre);
        Assert.Equal(route.Real("exposure") - safest.Real("exposure"), figures[3], fourDigits * figures[3]);
    }

    /// <summary>The option that makes the largest triangle with the front's two ends, on the better side.</summary>
    private static int KneeOf(JsonArray options)
    {
        double Added(JsonNode route) => route.Real("exposure") - options[0].Real("exposure");
        double Saved(JsonNode route) => options[0].Real("distance") - route.Real("distance");
        JsonNode last = options[^1];
        return options.IndexOf(options.MaxBy(route => Saved(route) * Added(last) - Added(route) * Saved(last)));
    }

    private static double[] FiguresIn(string text) =>
        [.. Figure().Matches(text).Select(figure => double.Parse(figure.Value, CultureInfo.InvariantCulture))];

    [GeneratedRegex(@"\d+(\.\d+)?(e-\d+)?")]
    private static partial Regex Figure();
}
