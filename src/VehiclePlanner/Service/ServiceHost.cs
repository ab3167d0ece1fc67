using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.Systemd;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;
using VehiclePlanner.Maps;
using VehiclePlanner.Station;

namespace VehiclePlanner;

/// <summary>The Generic Host, set up alike for a terminal and for systemd.</summary>
internal static class ServiceHost
{
    /// <summary>Serves the station until it is stopped. <paramref name="started"/> gets its address.</summary>
    public static async Task RunStationAsync(
        VehicleConfig config,
        Action<Point2>? toggleObstacle,
        Action<string> started,
        CancellationToken stop
    )
    {
        void Configure(IHostApplicationBuilder builder)
        {
            AddLogging(builder, LogLevel.Warning);
            AddSupervision(builder.Services, services => new StationVitals(
                services.GetRequiredService<IServer>(),
                services.GetRequiredService<StationLink>(),
                config.Link,
                config.Station.Tls
            ));
        }

        await using WebApplication app = StationServer.Build(
            config.Station,
            config.Link,
            config.VehicleId,
            toggleObstacle,
            Configure
        );
        try
        {
            await app.StartAsync(CancellationToken.None);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            string cause = error.GetBaseException().Message.TrimEnd('.');
            throw new IOException($"The station cannot listen on {config.Station}: {cause}. Choose another port.");
        }

        started($"{app.Urls.First()}/");
        await app.WaitForShutdownAsync(stop);

        // The host ends quietly when a background service fails.
        if (app.Services.GetRequiredService<StationLink>().ExecuteTask?.Exception is { } failure)
            throw new IOException($"The station failed: {failure}");
    }

    /// <summary>
    /// Runs the daemon until it is told to stop. If one of its parts fails, the rest stop and the failure is thrown.
    /// </summary>
    /// <param name="config">The vehicle.</param>
    /// <param name="isDemo">A demo's daemon logs nothing, and asks for no privileges.</param>
    /// <param name="started">Called once it runs.</param>
    /// <param name="stop">Ends it.</param>
    public static async Task RunDaemonAsync(VehicleConfig config, bool isDemo, Action started, CancellationToken stop)
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings());
        AddLogging(builder, isDemo ? LogLevel.None : LogLevel.Information);
        builder.Services.AddSingleton(services =>
        {
            Journal journal = services.GetRequiredService<Journal>();
            RealTime? realTime = isDemo ? null : new RealTime(text => journal.Warn("start", text));
            return new Daemon(config, journal, realTime);
        });
        builder.Services.AddHostedService(services => services.GetRequiredService<Daemon>());
        AddSupervision(builder.Services, services => services.GetRequiredService<Daemon>());

        using IHost host = builder.Build();
        await host.StartAsync(CancellationToken.None);
        started();
        Task ended = host.Services.GetRequiredService<Daemon>().Ended;
        await ended.WaitAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await host.StopAsync(CancellationToken.None);

        Exception? failure = ended.Exception?.InnerException;
        if (failure is OutOfMemoryException)
            throw failure;
        if (failure is not null)
            throw new IOException($"The daemon failed: {failure}");
    }

    private static void AddLogging(IHostApplicationBuilder builder, LogLevel minLevel)
    {
        builder.Logging.SetMinimumLevel(minLevel);
        builder.Logging.AddFilter("Microsoft", LogLevel.Critical);
        builder.Logging.AddConsole(console =>
        {
            console.FormatterName = nameof(LineFormatter);
            console.LogToStandardErrorThreshold = LogLevel.Trace;

            // A stalled terminal or journal must never stall the control loop.
            console.QueueFullMode = ConsoleLoggerQueueFullMode.DropWrite;
        });
        builder.Services.AddSingleton<ConsoleFormatter, LineFormatter>();
        builder.Services.AddSingleton(services =>
        {
            ILogger logger = services.GetRequiredService<ILoggerFactory>().CreateLogger("vehicle-planner");
            return new Journal(logger, new MonotonicClock().Now);
        });
    }

    /// <summary>AddSystemd goes by the parent process's name, which a sandboxed unit cannot see.</summary>
    private static void AddSupervision(IServiceCollection services, Func<IServiceProvider, ISupervised> service)
    {
        if (string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NOTIFY_SOCKET")))
            return;
        services.AddSingleton<ISystemdNotifier, SystemdNotifier>();
        services.AddSingleton<IHostLifetime, SystemdLifetime>();
        services.AddSingleton(service);
        services.AddHostedService<Supervision>();
    }
}
