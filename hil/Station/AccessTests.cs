using System.Net;
using System.Text;

namespace VehiclePlanner.Hil;

public sealed class AccessTests : IDisposable
{
    private const string Token = "a-long-enough-token";

    private readonly Bench bench = new();
    private readonly HttpClient client = new(new HttpClientHandler { UseProxy = false });

    [Fact]
    public async Task OnlyTheStationsOwnPageCanCommand()
    {
        Observer broker = await bench.StartAsync();
        await bench.StartStationAsync();
        Assert.Equal(HttpStatusCode.Forbidden, await PauseAsync("foreign", ("Origin", "http://elsewhere.example")));
        Assert.Equal(HttpStatusCode.Forbidden, await PauseAsync("sandboxed", ("Origin", "null")));
        Assert.Equal(HttpStatusCode.Forbidden, await PauseAsync("rebound", ("Host", "elsewhere.example")));
        Assert.Equal(HttpStatusCode.UnsupportedMediaType, await PauseAsync("form", type: "text/plain"));

        // The station may still be connecting to its broker.
        for (
            int attempt = 0;
            await PauseAsync("own", ("Origin", bench.StationAddress.TrimEnd('/'))) != HttpStatusCode.NoContent
                && attempt < 200;
            attempt++
        )
            await Task.Delay(100, Repository.Cancel);
        await broker.ReplyAsync("own");
        Assert.Single(broker.All("reply"));
    }

    [Fact]
    public async Task BeyondLoopbackATokenIsRequired()
    {
        bench.Config["station"]["host"] = "0.0.0.0";
        (int code, _, string error) = await Child.RunAsync(Child.Binary, "station", "--config", bench.ConfigPath);
        Assert.Equal((2, true), (code, error.Contains("'station.accessToken' is needed")));
    }

    [Fact]
    public async Task WithATokenSetNothingIsServedWithoutIt()
    {
        bench.Config["station"]["accessToken"] = Token;
        await bench.StartStationAsync();
        async Task<HttpStatusCode> GetAsync(string path) =>
            (await client.GetAsync(bench.StationAddress + path, Repository.Cancel)).StatusCode;
        Assert.Equal(
            [HttpStatusCode.Unauthorized],
            new[]
            {
                await GetAsync(""),
                await GetAsync("api/feed"),
                await GetAsync("?token=wrong"),
                await PauseAsync("p"),
            }.Distinct()
        );
        Assert.Equal(
            [HttpStatusCode.OK],
            new[] { await GetAsync($"?token={Token}"), await GetAsync("api/feed") }.Distinct()
        );
        Assert.DoesNotContain(Token, bench.Station.Out + bench.Station.Error);
    }

    public void Dispose()
    {
        client.Dispose();
        bench.Dispose();
    }

    private async Task<HttpStatusCode> PauseAsync(
        string id,
        (string Name, string Value)? header = null,
        string type = "application/json"
    )
    {
        using var request = new HttpRequestMessage(
            HttpMethod.Post,
            $"{bench.StationAddress}api/command?vehicle={Bench.VehicleId}"
        )
        {
            Content = new StringContent($$"""{"id":"{{id}}","type":"pause"}""", Encoding.UTF8, type),
        };
        if (header is var (name, value))
            request.Headers.Add(name, value);
        return (await client.SendAsync(request, Repository.Cancel)).StatusCode;
    }
}
