namespace VehiclePlanner.Hil;

/// <summary>For tests that each begin with an idle vehicle in the yard, one threat, and the station's page.</summary>
public abstract class OpenPage(Browser browser, string threat) : IClassFixture<Browser>, IAsyncLifetime
{
    private protected readonly Browser browser = browser;
    private protected readonly Bench bench = new();
    private protected Observer broker;
    private protected Screen screen;

    public async ValueTask InitializeAsync()
    {
        broker = await bench.StartAsync();
        await broker.OrderAsync("setThreats", $""" "threats": [{threat}] """);
        await bench.StartStationAsync();
        screen = await browser.OpenAsync(bench.StationAddress);
        await screen.ModeAsync("Idle");
    }

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        using (bench)
        {
            if (screen is not null)
                await screen.DisposeAsync();
        }
    }
}
