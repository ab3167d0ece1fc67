using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;
using VehiclePlanner.Link;
using VehiclePlanner.Station;

namespace VehiclePlanner;

/// <summary>A station is alive if it answers a request. A refusal for want of a token is an answer.</summary>
internal sealed class StationVitals(IServer server, StationLink link, LinkSettings broker, StationTls? tls)
    : ISupervised,
        IDisposable
{
    private const string WebServer = "the web server";
    private const double AnswerSeconds = 2;

    private readonly HttpClient client = new(
        new SocketsHttpHandler { UseProxy = false, SslOptions = tls?.OwnClientOptions() ?? new() }
    )
    {
        Timeout = TimeSpan.FromSeconds(AnswerSeconds),
    };

    public string Status => $"Serving {Address}. {LinkStatus}";

    private string LinkStatus => link.Trouble ?? $"Connected to the broker at {broker}.";

    private string? Address => server.Features.Get<IServerAddressesFeature>()?.Addresses.FirstOrDefault();

    public async Task<string?> FindStalledAsync(CancellationToken cancel)
    {
        if (Address is not { } address)
            return WebServer;
        var own = new UriBuilder(address);
        own.Host = LinkSettings.Dialable(own.Uri.IdnHost);
        try
        {
            using var request = new HttpRequestMessage(HttpMethod.Head, own.Uri);
            using HttpResponseMessage response = await client.SendAsync(request, cancel);
            return null;
        }
        catch (HttpRequestException)
        {
            // The address may not be up yet, or every connection may be taken. A restart would mend neither.
            return null;
        }
        catch (TaskCanceledException) when (!cancel.IsCancellationRequested)
        {
            return WebServer;
        }
    }

    public void Dispose() => client.Dispose();
}
