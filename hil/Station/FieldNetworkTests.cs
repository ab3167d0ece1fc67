using System.Net;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using VehiclePlanner.Link;

namespace VehiclePlanner.Hil;

/// <summary>The station on a network that others share: HTTPS, its two tokens, hidden tabs and old vehicles.</summary>
public sealed partial class FieldNetworkTests(Browser browser) : IClassFixture<Browser>, IDisposable
{
    private const string Token = "the-access-token";
    private const string WatchToken = "the-watching-token";

    /// <summary>A page that sends heartbeats sends one for every five states.</summary>
    private const int QuietStates = 15;

    private readonly Bench bench = new();

    private string SecureAddress => $"https://127.0.0.1:{bench.StationPort}/";

    [Fact]
    public async Task TheWatchingTokenSeesTheVehicleButCannotCommandIt()
    {
        bench.Config["station"]["accessToken"] = Token;
        bench.Config["station"]["watchToken"] = WatchToken;
        Observer broker = await bench.StartAsync();
        await broker.OrderAsync("setThreats", """ "threats": [{ "id": "a", "x": 7, "y": 0.8 }] """);
        await broker.PlanAsync(12, 3);
        await bench.StartStationAsync();
        int mark = broker.Mark;

        await using Screen screen = await browser.OpenAsync($"{bench.StationAddress}?token={WatchToken}");
        await screen.Expect("#role").ToHaveTextAsync("Watching only");
        await screen["#picks button"].First.ClickAsync();
        foreach (string control in new[] { "#go", "#stop", "#goal", "[data-tool=threat]", "#threats [name=id]" })
            await screen.Expect(control).ToBeDisabledAsync();
        await screen.DragAsync(".threat-pin", await screen.PlaceAsync(9, 6));
        await screen.ClickMapAsync(4, 8);
        await screen.Page.Keyboard.PressAsync("Escape");
        await screen.Expect("#alarm").ToContainTextAsync("can only watch");
        await screen.Expect(".threat-pin.unapplied").ToHaveCountAsync(0);

        foreach (string kind in new[] { "command", "heartbeat" })
        {
            IAPIResponse answer = await screen.Page.APIRequest.PostAsync(
                $"{bench.StationAddress}api/{kind}?vehicle={Bench.VehicleId}",
                new() { DataObject = new { id = "watcher", type = "cancel" } }
            );
            Assert.Equal((int)HttpStatusCode.Forbidden, answer.Status);
        }

        await QuietAsync(broker);
        Assert.Empty(broker.All("command", mark));
        Assert.Empty(broker.All("heartbeat", mark));
    }

    [Fact]
    public async Task OverHttpsThePageCommandsAndItsSessionOutlastsARestart()
    {
        await UseTlsAsync();
        bench.Config["station"]["accessToken"] = Token;
        await bench.StartAsync();
        await bench.StartStationAsync();
        Assert.Contains(SecureAddress, bench.Station.Out);

        // Chromium does not have this test's CA. The next test checks the certificate.
        await using Screen blank = await browser.OpenAsync("about:blank");
        IPage page = await blank.Page.Context.Browser.NewPageAsync(new() { IgnoreHTTPSErrors = true });
        await using var screen = new Screen(page, SecureAddress);
        await page.GotoAsync($"{SecureAddress}?token={Token}", new() { Timeout = 1000 * Eventually.PatienceSeconds });
        await screen.ModeAsync("Idle");
        BrowserContextCookiesResult cookie = Assert.Single(await page.Context.CookiesAsync());
        Assert.True(cookie.Secure && cookie.HttpOnly);
        Assert.DoesNotContain(Token, cookie.Value + page.Url);

        Assert.Equal(0, await bench.Station.StopAsync());
        await screen.ModeAsync("No live data");
        await bench.StartStationAsync();
        await screen.ModeAsync("Idle");
        await page.Keyboard.PressAsync("Escape");
        await screen.Expect("#last-command").ToHaveTextAsync("Stop: accepted");
    }

    [Fact]
    public async Task HttpsAnswersToItsCertificatesNamesAndCanRequireAClientCertificate()
    {
        await UseTlsAsync();
        await MakeCertificateAsync("certs", "laptop");
        await MakeCertificateAsync("foreign", "laptop");
        bench.Config["station"]["tls"]["caFile"] = "certs/ca.crt";
        bench.Config["station"]["tls"]["requireClientCertificate"] = true;
        await bench.StartStationAsync();

        Assert.Equal(HttpStatusCode.OK, await GetAsync(SecureAddress, "certs/laptop"));
        Assert.Equal(HttpStatusCode.OK, await GetAsync(SecureAddress, "certs/laptop", host: "station"));
        await Assert.ThrowsAsync<HttpRequestException>(() => GetAsync(SecureAddress, "foreign/laptop"));
        await Assert.ThrowsAsync<HttpRequestException>(() => GetAsync(SecureAddress, identity: null));
        await Assert.ThrowsAsync<HttpRequestException>(() => GetAsync(bench.StationAddress, identity: null));
    }

    [Fact]
    public async Task AHiddenTabStopsItsHeartbeatsAfterAShortTimeAndSaysSo()
    {
        Observer broker = await bench.StartAsync();
        await bench.StartStationAsync();
        await using Screen screen = await browser.OpenAsync(bench.StationAddress);
        await screen.ModeAsync("Idle");
        Task SetTabAsync(string visibility, int seconds) =>
            screen.Page.EvaluateAsync(
                $$"""
                Date.now = () => {{1000 * seconds}};
                Object.defineProperty(document, "visibilityState", { value: "{{visibility}}", configurable: true });
                document.dispatchEvent(new Event("visibilitychange"));
                """
            );

        await SetTabAsync("hidden", seconds: 0);
        await SetTabAsync("hidden", seconds: 9);
        await broker.AwaitSinceAsync(broker.Mark, "heartbeat", _ => true);
        await screen.Expect("#was-hidden").ToHaveCountAsync(0);

        await SetTabAsync("hidden", seconds: 11);
        await Assertions.Expect(screen.Page).ToHaveTitleAsync(HiddenTitle());
        await QuietAsync(broker);

        await SetTabAsync("visible", seconds: 60);
        await broker.AwaitSinceAsync(broker.Mark, "heartbeat", _ => true);
        await Assertions.Expect(screen.Page).Not.ToHaveTitleAsync(HiddenTitle());
        await screen.Expect("#was-hidden").ToContainTextAsync("stopped counting as an operator");
        await screen["#was-hidden button"].ClickAsync();
        await screen.Expect("#was-hidden").ToHaveCountAsync(0);
    }

    [Fact]
    public async Task ALiveVehicleIsListedAndShownAmongHundredsOfRetainedOnes()
    {
        bench.StartMosquitto();
        await bench.ObserveAsync();
        var link = new LinkSettings { Port = bench.BrokerPort };
        using BrokerConnection fleet = await BrokerConnection.OpenAsync(link, new Caller("fleet"), Repository.Cancel);
        Task PublishAsync(Topic topic, string vehicle, string body) =>
            fleet.PublishAsync(topic, vehicle, System.Text.Encoding.UTF8.GetBytes(body), Repository.Cancel);
        for (int old = 0; old < 300; old++)
        {
            // The live one is neither among the first nor among the last that the broker has.
            string vehicle = old == 150 ? "live" : $"old-{old}";
            await PublishAsync(Topic.Connection, vehicle, """{ "status": "online" }""");
            await PublishAsync(Topic.Info, vehicle, $$"""{ "infoOf": "{{vehicle}}" }""");
        }

        await bench.StartStationAsync();
        using var client = new HttpClient(new HttpClientHandler { UseProxy = false });
        async Task AwaitInFeedAsync(string vehicle, string text)
        {
            long end = Environment.TickCount64 + 1000 * Eventually.PatienceSeconds;
            string address = $"{bench.StationAddress}api/feed?vehicle={vehicle}";
            while (!(await client.GetStringAsync(address, Repository.Cancel)).Contains(text))
            {
                Assert.True(Environment.TickCount64 < end, $"The feed never had {text}.");
                await PublishAsync(Topic.State, "live", "{}");
                await Task.Delay(50, Repository.Cancel);
            }
        }

        await AwaitInFeedAsync(Bench.VehicleId, "\"old-299\"");
        await AwaitInFeedAsync(Bench.VehicleId, "\"live\"");
        await AwaitInFeedAsync("live", "\"infoOf\": \"live\"");
        await AwaitInFeedAsync("old-7", "\"infoOf\": \"old-7\"");
    }

    public void Dispose() => bench.Dispose();

    [GeneratedRegex("^Hidden: not operating")]
    private static partial Regex HiddenTitle();

    private static async Task QuietAsync(Observer broker)
    {
        int mark = broker.Mark;
        int LastHeard() => Math.Max(mark, broker.MarkOfNewest("heartbeat"));
        await Eventually.GetAsync(
            () => broker.All("state", LastHeard()).Count() >= QuietStates,
            () => "The heartbeats go on."
        );
    }

    private async Task UseTlsAsync()
    {
        await MakeCertificateAsync("certs", "station");
        bench.Config["station"]["tls"] = new JsonObject
        {
            ["certificateFile"] = "certs/station.crt",
            ["keyFile"] = "certs/station.key",
        };
    }

    private async Task MakeCertificateAsync(string folder, string name)
    {
        string script = Repository.PathOf("config/make-certificates.sh");
        (int code, _, string error) = await Child.RunAsync(script, bench.Scratch.PathOf(folder), name, "127.0.0.1");
        Assert.True(code == 0, error);
    }

    /// <summary>As a client that trusts only the station's CA, and shows the named certificate.</summary>
    private async Task<HttpStatusCode> GetAsync(string address, string identity, string host = null)
    {
        string PathOf(string name) => bench.Scratch.PathOf(name);
        using var handler = new SocketsHttpHandler { UseProxy = false };
        handler.SslOptions.CertificateChainPolicy = Certificates.Trusting(Certificates.Load(PathOf("certs/ca.crt")));
        if (identity is not null)
        {
            handler.SslOptions.LocalCertificateSelectionCallback = (_, _, _, _, _) =>
                X509Certificate2.CreateFromPemFile(PathOf($"{identity}.crt"), PathOf($"{identity}.key"));
        }

        using var client = new HttpClient(handler);
        client.DefaultRequestHeaders.Host = host;
        return (await client.GetAsync(address, Repository.Cancel)).StatusCode;
    }
}
