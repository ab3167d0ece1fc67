using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Microsoft.Playwright;

namespace VehiclePlanner.Hil;

/// <summary>
/// The station's page as an operator works it. It fails a test if a script throws or anything is loaded from elsewhere.
/// </summary>
internal sealed class Screen : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> faults = [];

    public Screen(IPage page, string address)
    {
        Page = page;
        page.PageError += (_, error) => faults.Enqueue(error);
        page.Request += (_, request) =>
        {
            if (new Uri(request.Url).Authority != new Uri(address).Authority)
                faults.Enqueue(request.Url);
        };
    }

    public IPage Page { get; }

    public ILocator this[string selector] => Page.Locator(selector);

    public ILocatorAssertions Expect(string selector) => Assertions.Expect(Page.Locator(selector));

    public Task ModeAsync(string words) => Expect("#mode").ToHaveTextAsync(new Regex($"^({words})$"));

    /// <summary>Where a point of the map is on the screen, while the view is fitted to a map of this size.</summary>
    public async Task<(float X, float Y)> PlaceAsync(
        double x,
        double y,
        double width = Yard.Width,
        double height = Yard.Height
    )
    {
        await Expect("#ground[data-links]").ToBeAttachedAsync();
        LocatorBoundingBoxResult box = await this["#map"].BoundingBoxAsync();
        double scale = Math.Min((box.Width - 32) / width, (box.Height - 116) / height);
        return (
            (float)(box.X + box.Width / 2 + (x - width / 2) * scale),
            (float)(box.Y + box.Height / 2 + 8 - (y - height / 2) * scale)
        );
    }

    public async Task ClickMapAsync(double x, double y, double width = Yard.Width, double height = Yard.Height)
    {
        (float across, float down) = await PlaceAsync(x, y, width, height);
        await Page.Mouse.ClickAsync(across, down);
    }

    public async Task<(float X, float Y)> CentreAsync(string selector)
    {
        LocatorBoundingBoxResult box = await this[selector].BoundingBoxAsync();
        return (box.X + box.Width / 2, box.Y + box.Height / 2);
    }

    public async Task DragAsync(string selector, (float X, float Y) to)
    {
        (float x, float y) = await CentreAsync(selector);
        await Page.Mouse.MoveAsync(x, y);
        await Page.Mouse.DownAsync();
        await Page.Mouse.MoveAsync(to.X, to.Y, new() { Steps = 5 });
        await Page.Mouse.UpAsync();
    }

    public async Task TypeAsync(string selector, string text)
    {
        await this[selector].FillAsync(text);
        await this[selector].PressAsync("Enter");
    }

    /// <summary>Waits until an expression in the page's own language is true.</summary>
    public async Task UntilAsync(string expression)
    {
        long end = Environment.TickCount64 + 1000 * Eventually.PatienceSeconds;
        while (!await Page.EvaluateAsync<bool>(expression))
        {
            Assert.True(Environment.TickCount64 < end, $"This never became true: {expression}");
            await Task.Delay(50, Repository.Cancel);
        }
    }

    /// <summary>Waits until the ground's red, green and blue at a point of the map meet a condition.</summary>
    public async Task UntilColorAsync(
        double x,
        double y,
        string condition,
        double width = Yard.Width,
        double height = Yard.Height
    )
    {
        (float across, float down) = await PlaceAsync(x, y, width, height);
        await UntilAsync(
            $$"""
            [document.getElementById("ground")].every((canvas) => {
              const { left, top } = canvas.getBoundingClientRect();
              const pixel = canvas.getContext("2d").getImageData({{across:0}} - left, {{down:0}} - top, 1, 1);
              const [red, green, blue] = pixel.data;
              return {{condition}};
            })
            """
        );
    }

    public async Task GoAsync()
    {
        await this["#go"].ClickAsync();
        await this["#confirm"].ClickAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await Page.CloseAsync();
        Assert.Empty(faults);
    }
}
