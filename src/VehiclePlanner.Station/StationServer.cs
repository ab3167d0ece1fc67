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
/// Serves the page, feeds it the vehicles' messages, and passes its commands on. These addresses are the page's own, not a public interface.
/// </summary>
internal sealed class StationServer
{
    private static readonly TimeSpan LongestPoll = TimeSpan.FromSeconds(1);

    private readonly MessageCache board = new();
    private readonly RequestGuard gatekeeper;
    private readonly StationLink link;
    private readonly string preferredVehicle;
    private readonly Action<Point2>? toggleObstacle;

    private StationServer(
        StationSettings settings,
        LinkSettings broker,
        string preferredVehicle,
        Action<Point2>? toggleObstacle
    ) =>
        (gatekeeper, link, this.preferredVehicle, this.toggleObstacle) = (
            new(settings),
            new(broker, board),
            preferredVehicle,
            toggleObstacle
        );

    /// <param name="settings">Where to listen.</param>
    /// <param name="broker">Where the vehicles are.</param>
    /// <param name="preferredVehicle">The one that a page shows first.</param>
    /// <param name="toggleObstacle">In the demo, puts an obstacle into the simulated world, or takes the one there away.</param>
    /// <param name="configure">Sets up logging and the service manager.</param>
    public static WebApplication Build(
        StationSettings settings,
        LinkSettings broker,
        string preferredVehicle,
        Action<Point2>? toggleObstacle,
        Action<IHostApplicationBuilder> configure
    )
    {
        settings.RequireSoundToken();
        broker.LoadSecrets(forDaemon: false);
        var server = new StationServer(settings, broker, preferredVehicle, toggleObstacle);
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        configure(builder);
        builder.Services.AddSingleton(server.link).AddHostedService(_ => server.link);
        builder.Services.Configure<SocketTransportOptions>(sockets =>
            sockets.CreateBoundListenSocket = place => ListeningSocket.Bind((IPEndPoint)place)
        );
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                (kestrel.AddServerHeader, kestrel.Limits.MaxRequestBodySize, kestrel.Limits.MaxConcurrentConnections) =
                    (false, LinkLimits.CommandBytes, 256);
                kestrel.Listen(settings.Host, settings.Port);
            });
        WebApplication app = builder.Build();
        app.Run(server.AnswerAsync);
        return app;
    }

    public static Task RefuseAsync(HttpResponse response, int status, string reason)
    {
        (response.StatusCode, response.ContentType) = (status, "text/plain; charset=utf-8");
        return response.WriteAsync(reason);
    }

    private static async Task ServeFileAsync(HttpResponse response, string name)
    {
        await using Stream? file = typeof(StationServer).Assembly.GetManifestResourceStream($"page/{name}");
        if (file is null)
        {
            await RefuseAsync(response, StatusCodes.Status404NotFound, "There is no such page.");
            return;
        }

        response.ContentType =
            Path.GetExtension(name) switch
            {
                ".js" => "text/javascript",
                ".css" => "text/css",
                ".svg" => "image/svg+xml",
                _ => "text/html",
            } + "; charset=utf-8";
        await file.CopyToAsync(response.Body);
    }

    private async Task AnswerAsync(HttpContext context)
    {
        if (!await gatekeeper.AdmitAsync(context))
            return;
        await (
            (context.Request.Method, context.Request.Path.Value) switch
            {
                ("GET", "/api/feed") => FeedAsync(context),
                ("POST", "/api/command") => ForwardAsync(context, Topic.Command),
                ("POST", "/api/heartbeat") => ForwardAsync(context, Topic.Heartbeat),
                ("POST", "/api/obstacle") when toggleObstacle is not null => ToggleObstacleAsync(context),
                ("GET", { Length: > 1 } path) => ServeFileAsync(context.Response, path[1..]),
                ("GET", _) => ServeFileAsync(context.Response, "index.html"),
                _ => RefuseAsync(context.Response, StatusCodes.Status404NotFound, "There is no such page."),
            }
        );
    }

    /// <summary>One vehicle's news, and whether the others are online. Bulky topics come by a lane of their own.</summary>
    private async Task FeedAsync(HttpContext context)
    {
        IQueryCollection query = context.Request.Query;
        string vehicle = query["vehicle"] is [{ Length: > 0 } asked] ? asked : preferredVehicle;
        long after =
            query["run"] == board.Run && long.TryParse(query["after"], CultureInfo.InvariantCulture, out long serial)
                ? serial
                : 0;
        bool wantsBulk = query["lane"] == "bulk";
        bool IsWanted(Notice notice) =>
            (notice.Vehicle == vehicle || notice.Topic == Topic.Connection.Name)
            && wantsBulk
                == (
                    notice.Topic == Shading.TopicName
                    || Array.Exists(StationLink.Bulky, topic => topic.Name == notice.Topic)
                );

        using var patience = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted);
        patience.CancelAfter(LongestPoll);
        Notice[] news = await board.NewerAsync(after, IsWanted, patience.Token);
        context.Response.ContentType = "application/json";
        await context.Response.Body.WriteAsync(
            Json.Object(json =>
            {
                json.WriteString("run", board.Run);
                json.WriteString("vehicle", vehicle);
                json.WriteString("trouble", link.Trouble);
                json.WriteBoolean("isDemo", toggleObstacle is not null);
                json.WriteNumber("after", news.LastOrDefault()?.Serial ?? after);
                json.Objects("news", news, notice =>
                {
                    json.WriteString("vehicle", notice.Vehicle);
                    json.WriteString("topic", notice.Topic);
                    json.Number("ageMs", TimeProvider.System.GetElapsedTime(notice.PostedAt).TotalMilliseconds, 0);
                    json.WritePropertyName("body");
                    json.WriteRawValue(notice.Body, skipInputValidation: true);
                });
            })
        );
    }

    private async Task ToggleObstacleAsync(HttpContext context)
    {
        using var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body, context.RequestAborted);
        try
        {
            toggleObstacle?.Invoke(JsonInput.Parse(body.ToArray(), "obstacle").Point());
        }
        catch (InputException error)
        {
            await RefuseAsync(context.Response, StatusCodes.Status400BadRequest, error.Message);
        }
    }

    private async Task ForwardAsync(HttpContext context, Topic topic)
    {
        if (context.Request.Query["vehicle"] is not [{ } vehicle] || !Topic.IsVehicleId(vehicle))
        {
            await RefuseAsync(context.Response, StatusCodes.Status400BadRequest, "No vehicle is named.");
            return;
        }

        using var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body, context.RequestAborted);
        try
        {
            // Not cancelled with the request: a stop must go out even if the page closes.
            await link.PublishAsync(topic, vehicle, body.ToArray(), CancellationToken.None);
            context.Response.StatusCode = StatusCodes.Status204NoContent;
        }
        catch (IOException error)
        {
            await RefuseAsync(context.Response, StatusCodes.Status503ServiceUnavailable, error.Message);
        }
    }
}
