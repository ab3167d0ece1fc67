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
    private static void Configure(IHostApplicationBuilder builder, LogLevel least)
    {
        builder
            .Logging.SetMinimumLevel(least)
            .AddFilter("Microsoft", LogLevel.Critical)
            .AddConsole(console =>
            {
                // A stalled terminal or journal must never stall the control loop.
                (console.LogToStandardErrorThreshold, console.QueueFullMode) = (
                    LogLevel.Trace,
                    ConsoleLoggerQueueFullMode.DropWrite
                );
                console.FormatterName = nameof(LineFormatter);
            });
        builder
            .Services.AddSingleton<ConsoleFormatter, LineFormatter>()
            .AddSingleton(services => new Journal(
                services.GetRequiredService<ILoggerFactory>().CreateLogger("vehicle-planner"),
                new MonotonicClock().Now
            ));
    }

    /// <summary>AddSystemd goes by the parent process's name, which a sandboxed unit cannot see.</summary>
    private static void Supervise(IServiceCollection services, Func<IServiceProvider, ISupervised> service)
    {
        if (Environment.GetEnvironmentVariable("NOTIFY_SOCKET") is { Length: > 0 })
        {
            services
                .AddSingleton<ISystemdNotifier, SystemdNotifier>()
                .AddSingleton<IHostLifetime, SystemdLifetime>()
                .AddSingleton(service)
                .AddHostedService<Supervision>();
        }
    }

    /// <summary>Serves the station until it is told to stop. <paramref name="started"/> gets the address to open.</summary>
    public static async Task RunStationAsync(
        VehicleConfig config,
        Action<Point2>? toggleObstacle,
        Action<string> started,
        CancellationToken stop
    )
    {
        await using WebApplication app = StationServer.Build(
            config.Station,
            config.Link,
            config.VehicleId,
            toggleObstacle,
            builder =>
            {
                Configure(builder, LogLevel.Warning);
                Supervise(builder.Services, services => new StationVitals(
                    services.GetRequiredService<IServer>(),
                    services.GetRequiredService<StationLink>(),
                    config.Link
                ));
            }
        );
        try
        {
            await app.StartAsync(CancellationToken.None);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            throw new IOException(
                $"The station cannot listen on {config.Station}: {error.GetBaseException().Message.TrimEnd('.')}. Choose another port."
            );
        }

        started($"{app.Urls.First()}/");
        await app.WaitForShutdownAsync(stop);

        // The host ends quietly when a background service fails.
        if (app.Services.GetRequiredService<StationLink>().ExecuteTask?.Exception is { } failure)
            throw new IOException($"The station failed: {failure}");
    }

    /// <summary>Runs the daemon until it is told to stop. If one of its parts fails, the rest stop and the failure is thrown.</summary>
    /// <param name="config">The vehicle.</param>
    /// <param name="isDemo">A demo's daemon logs nothing, and asks for no privileges.</param>
    /// <param name="started">Called once it runs.</param>
    /// <param name="stop">Ends it.</param>
    public static async Task RunDaemonAsync(VehicleConfig config, bool isDemo, Action started, CancellationToken stop)
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new());
        Configure(builder, isDemo ? LogLevel.None : LogLevel.Information);
        builder.Services.AddSingleton(services =>
        {
            Journal journal = services.GetRequiredService<Journal>();
            return new Daemon(config, journal, isDemo ? null : new(text => journal.Warn("start", text)));
        });
        builder.Services.AddHostedService(services => services.GetRequiredService<Daemon>());
        Supervise(builder.Services, services => services.GetRequiredService<Daemon>());
        using IHost host = builder.Build();
        await host.StartAsync(CancellationToken.None);
        started();
        Task ended = host.Services.GetRequiredService<Daemon>().Ended;
        await ended.WaitAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await host.StopAsync(CancellationToken.None);
        if (ended.Exception?.InnerException is { } failure)
            throw failure is OutOfMemoryException ? failure : new IOException($"The daemon failed: {failure}");
    }
}
