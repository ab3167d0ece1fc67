using System.Globalization;
using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using VehiclePlanner.Core;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Station;

/// <summary>
/// Serves the page, feeds it the vehicles' messages, and passes its commands on. These addresses are the page's own,
/// not a public interface.
/// </summary>
internal sealed class StationServer
{
    private const int MaxConnections = 256;

    private static readonly TimeSpan LongestPoll = TimeSpan.FromSeconds(1);

    private readonly MessageCache cache;
    private readonly RequestGuard guard;
    private readonly ImageryServer imagery;
    private readonly Shading shading;
    private readonly StationLink link;
    private readonly string preferredVehicle;
    private readonly Action<Point2>? toggleObstacle;

    private StationServer(
        StationSettings settings,
        MessageCache cache,
        Shading shading,
        StationLink link,
        string preferredVehicle,
        Action<Point2>? toggleObstacle
    )
    {
        guard = new RequestGuard(settings, TimeProvider.System);
        imagery = ImageryServer.Open(settings);
        this.cache = cache;
        this.shading = shading;
        this.link = link;
        this.preferredVehicle = preferredVehicle;
        this.toggleObstacle = toggleObstacle;
    }

    /// <param name="settings">Where to listen.</param>
    /// <param name="broker">Where the vehicles are.</param>
    /// <param name="preferredVehicle">The one that a page shows first.</param>
    /// <param name="toggleObstacle">
    /// In the demo, puts an obstacle into the simulated world, or takes the one there away.
    /// </param>
    /// <param name="configure">Sets up logging and the service manager.</param>
    public static WebApplication Build(
        StationSettings settings,
        LinkSettings broker,
        string preferredVehicle,
        Action<Point2>? toggleObstacle,
        Action<IHostApplicationBuilder> configure
    )
    {
        settings.LoadSecrets();
        broker.LoadSecrets(forDaemon: false);
        var cache = new MessageCache(preferredVehicle, TimeProvider.System);
        var shading = new Shading(cache);
        var link = new StationLink(broker, cache, shading);
        var server = new StationServer(settings, cache, shading, link, preferredVehicle, toggleObstacle);

        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        configure(builder);
        builder.Services.AddSingleton(link).AddHostedService(_ => link);
        builder.Services.Configure<SocketTransportOptions>(sockets =>
            sockets.CreateBoundListenSocket = endPoint => ListeningSocket.Bind((IPEndPoint)endPoint)
        );
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.AddServerHeader = false;
                kestrel.Limits.MaxRequestBodySize = LinkLimits.CommandBytes;
                kestrel.Limits.MaxConcurrentConnections = MaxConnections;
                kestrel.Listen(settings.Host, settings.Port, port => settings.Tls?.Secure(port));
            });
        WebApplication app = builder.Build();
        app.Run(server.AnswerAsync);
        return app;
    }

    private static async Task ServeFileAsync(HttpResponse response, string name)
    {
        await using Stream? file = typeof(StationServer).Assembly.GetManifestResourceStream($"page/{name}");
        if (file is null)
        {
            await HttpRefusal.NotFound.SendAsync(response);
            return;
        }

        string mediaType = Path.GetExtension(name) switch
        {
            ".js" => "text/javascript",
            ".css" => "text/css",
            ".svg" => "image/svg+xml",
            _ => "text/html",
        };
        response.ContentType = $"{mediaType}; charset=utf-8";
        await file.CopyToAsync(response.Body);
    }

    private static async Task<byte[]> ReadBodyAsync(HttpContext context)
    {
        using var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body, context.RequestAborted);
        return body.ToArray();
    }

    private static bool IsBulky(string topicName) =>
        topicName == Shading.TopicName || Array.Exists(StationLink.Bulky, topic => topic.Name == topicName);

    private async Task AnswerAsync(HttpContext context)
    {
        if (await guard.AdmitAsync(context) is { } role)
            await RouteAsync(context, role);
    }

    private Task RouteAsync(HttpContext context, Role role) =>
        (context.Request.Method, context.Request.Path.Value) switch
        {
            ("GET", "/api/feed") => FeedAsync(context, role),
            ("GET", "/api/view") => ServeViewAsync(context),
            ("GET", "/api/imagery") => imagery.DescribeAsync(context.Response),
            ("GET", { } path) when path.StartsWith(ImageryServer.TilePrefix, StringComparison.Ordinal) =>
                imagery.ServeTileAsync(context.Response, path),
            ("POST", "/api/command") => ForwardAsync(context, Topic.Command),
            ("POST", "/api/heartbeat") => ForwardAsync(context, Topic.Heartbeat),
            ("POST", "/api/obstacle") when toggleObstacle is not null => ToggleObstacleAsync(context),
            ("GET", { Length: > 1 } path) => ServeFileAsync(context.Response, path[1..]),
            ("GET", _) => ServeFileAsync(context.Response, "index.html"),
            _ => HttpRefusal.NotFound.SendAsync(context.Response),
        };

    /// <summary>
    /// One vehicle's news, and whether the others are online. Bulky topics come by a lane of their own.
    /// </summary>
    private async Task FeedAsync(HttpContext context, Role role)
    {
        IQueryCollection query = context.Request.Query;
        string vehicle = query["vehicle"] is [{ Length: > 0 } asked] ? asked : preferredVehicle;
        if (Topic.IsVehicleId(vehicle))
            cache.Want(vehicle, isLive: false);
        long after = LastSerialSeen(query);
        bool isBulkLane = query["lane"] == "bulk";
        bool IsWanted(CachedMessage message)
        {
            bool concernsPage = message.Vehicle == vehicle || message.Topic == Topic.Connection.Name;
            return concernsPage && IsBulky(message.Topic) == isBulkLane;
        }

        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted);
        timeout.CancelAfter(LongestPoll);
        CachedMessage[] news = await cache.NewerAsync(after, IsWanted, timeout.Token);
        await context.Response.SendJsonAsync(FeedJson(vehicle, role, after, news));
    }

    /// <summary>Zero, and so everything, for a page that is new or that last heard from another run.</summary>
    private long LastSerialSeen(IQueryCollection query)
    {
        if (query["run"] != cache.RunId)
            return 0;
        return long.TryParse(query["after"], CultureInfo.InvariantCulture, out long serial) ? serial : 0;
    }

    private byte[] FeedJson(string vehicle, Role role, long after, CachedMessage[] news) =>
        Json.Object(json =>
        {
            json.WriteString("run", cache.RunId);
            json.WriteString("vehicle", vehicle);
            json.WriteString("trouble", link.Trouble);
            json.WriteBoolean("isDemo", toggleObstacle is not null);
            json.WriteBoolean("canCommand", role == Role.Operator);
            json.WriteNumber("after", news.Length > 0 ? news[^1].Serial : after);
            json.Objects("news", news, message =>
            {
                json.WriteString("vehicle", message.Vehicle);
                json.WriteString("topic", message.Topic);
                json.Number("ageMs", TimeProvider.System.GetElapsedTime(message.PostedAt).TotalMilliseconds, 0);
                json.WritePropertyName("body");
                json.WriteRawValue(message.Body, skipInputValidation: true);
            });
        });

    private Task ServeViewAsync(HttpContext context)
    {
        IQueryCollection query = context.Request.Query;
        byte[]? view = shading.ViewOf(query["vehicle"].ToString(), query["threat"].ToString());
        return view is null ? context.Response.SendNothingAsync() : context.Response.SendJsonAsync(view);
    }

    private async Task ToggleObstacleAsync(HttpContext context)
    {
        byte[] body = await ReadBodyAsync(context);
        try
        {
            toggleObstacle?.Invoke(JsonInput.Parse(body, "obstacle").Point());
        }
        catch (InputException error)
        {
            await new HttpRefusal(StatusCodes.Status400BadRequest, error.Message).SendAsync(context.Response);
        }
    }

    private async Task ForwardAsync(HttpContext context, Topic topic)
    {
        if (context.Request.Query["vehicle"] is not [{ } vehicle] || !Topic.IsVehicleId(vehicle))
        {
            await new HttpRefusal(StatusCodes.Status400BadRequest, "No vehicle is named.").SendAsync(context.Response);
            return;
        }

        byte[] body = await ReadBodyAsync(context);
        try
        {
            // Not cancelled with the request: a stop must go out even if the page closes.
            await link.PublishAsync(topic, vehicle, body, CancellationToken.None);
            context.Response.StatusCode = StatusCodes.Status204NoContent;
        }
        catch (IOException error)
        {
            await new HttpRefusal(StatusCodes.Status503ServiceUnavailable, error.Message).SendAsync(context.Response);
        }
    }
}
