using Microsoft.Playwright;

namespace VehiclePlanner.Hil;

/// <summary>The system's Chromium, or the one that PLANNER_CHROMIUM names.</summary>
public sealed class Browser : IAsyncLifetime
{
    private const float PatienceMilliseconds = 1000 * Eventually.PatienceSeconds;

    private IPlaywright playwright;
    private IBrowser chromium;

    public async ValueTask InitializeAsync()
    {
        playwright = await Playwright.CreateAsync();
        chromium = await playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = Environment.GetEnvironmentVariable("PLANNER_CHROMIUM") ?? "/usr/bin/chromium" }
        );
        Assertions.SetDefaultExpectTimeout(PatienceMilliseconds);
    }

    public async ValueTask DisposeAsync()
    {
        await chromium.DisposeAsync();
        playwright.Dispose();
    }

    internal async Task<Screen> OpenAsync(string address, int width = 1366, int height = 800, bool hasTouch = false)
    {
        IPage page = await chromium.NewPageAsync(
            new()
            {
                ViewportSize = new() { Width = width, Height = height },
                HasTouch = hasTouch,
            }
        );
        page.SetDefaultTimeout(PatienceMilliseconds);
        var screen = new Screen(page, address);
        await page.GotoAsync(address);
        return screen;
    }
}
