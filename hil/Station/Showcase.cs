namespace VehiclePlanner.Hil;

/// <summary>Not tests: docs/screenshots.sh runs these for the manual's picture and the station's timings.</summary>
public sealed class Showcase(Browser browser) : IClassFixture<Browser>
{
    private const string ClickToFront = """
        ([x, y]) => new Promise((done) => {
          const began = performance.now();
          const routes = document.getElementById("routes"), before = routes.dataset.plan;
          const watcher = new MutationObserver(() => {
            if (routes.dataset.plan === before || routes.dataset.plan === "") return;
            watcher.disconnect();
            requestAnimationFrame(() => done(performance.now() - began));
          });
          watcher.observe(routes, { attributes: true });
          const click = new MouseEvent("click", { clientX: x, clientY: y, bubbles: true });
          document.getElementById("map").dispatchEvent(click);
        })
        """;

    private const string CountFrames =
        "() => { window.frameTimes = []; "
        + "const tick = (time) => { frameTimes.push(time); requestAnimationFrame(tick); }; "
        + "requestAnimationFrame(tick); }";

    [Theory(Explicit = true)]
    [InlineData("laptop", 1366, 800)]
    [InlineData("tablet", 820, 1180)]
    public async Task PhotographAndTime(string name, int width, int height)
    {
        using Child demo = Child.Planner("demo");
        string address = await Eventually.GetAsync(
            () => demo.Out.Split(' ') is [_, string url] ? url : null,
            () => demo.Error
        );
        await using Screen screen = await browser.OpenAsync(address, width, height, hasTouch: name == "tablet");
        Task Photograph(string moment) =>
            screen.Page.ScreenshotAsync(
                new() { Path = Repository.PathOf($"artifacts/screenshots/{name}-{moment}.png") }
            );
        await screen.ModeAsync("Idle");
        await screen.Expect("#legend").ToBeVisibleAsync();
        await Photograph("idle");

        List<double> milliseconds = [];
        for (int click = 0; click < 21; click++)
        {
            (float x, float y) = await screen.PlaceAsync(22, 21 + click % 2, 25, 25);
            await screen["[data-tool=goal]"].ClickAsync();
            milliseconds.Add(await screen.Page.EvaluateAsync<double>(ClickToFront, new double[] { x, y }));
        }

        await screen["#logarithmic"].CheckAsync();
        await screen["#picks button"].Nth(1).ClickAsync();
        await Photograph("choosing");
        await screen["#show-roadmap"].CheckAsync();
        await screen.Expect("#ground").Not.ToHaveAttributeAsync("data-links", "0");
        await Photograph("roadmap");

        await screen.Page.Mouse.MoveAsync(150, 300);
        await screen.Page.Mouse.DownAsync();
        await screen.Page.EvaluateAsync(CountFrames);
        await screen.Page.Mouse.MoveAsync(300, 350, new() { Steps = 120 });
        double[] frames = await screen.Page.EvaluateAsync<double[]>("frameTimes");
        await screen.Page.Mouse.UpAsync();
        await screen["#show-roadmap"].UncheckAsync();
        await screen["#fit"].ClickAsync();
        milliseconds.Sort();
        TestContext.Current.TestOutputHelper.WriteLine(
            $"{name}: click to drawn front {milliseconds[10]:0} ms at the median of 21, "
                + $"{milliseconds[^1]:0} ms at worst; "
                + $"panning the roadmap {1000 * (frames.Length - 1) / (frames[^1] - frames[0]):0} frames a second"
        );

        await screen.GoAsync();
        await screen.ModeAsync("Executing");
        await screen.Expect("#distance-words").ToContainTextAsync("32.");
        await Photograph("executing");
        await screen["#stop"].ClickAsync();
        await screen.ModeAsync("Holding");
        await Photograph("holding");
        Assert.Equal(0, await demo.StopAsync());
    }
}
