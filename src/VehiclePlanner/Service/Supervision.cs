using System.Globalization;
using System.Net.Sockets;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.Systemd;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>What a service has to show for itself.</summary>
internal interface ISupervised
{
    /// <summary>The line for <c>systemctl status</c>.</summary>
    string Status { get; }

    /// <summary>The name of a loop that has stopped advancing; null if all do.</summary>
    Task<string?> FindStalledAsync(CancellationToken cancel);
}

/// <summary>Keeps systemd's status line, and feeds its watchdog. Telling systemd can block, so no real-time thread does it.</summary>
internal sealed class Supervision(ISupervised service, ISystemdNotifier systemd, Journal journal) : BackgroundService
{
    private string status = "";

    /// <summary>Four times in the watchdog's interval, and at least twice a second.</summary>
    private static TimeSpan Period =>
        TimeSpan.FromMicroseconds(
            long.TryParse(
                Environment.GetEnvironmentVariable("WATCHDOG_USEC"),
                CultureInfo.InvariantCulture,
                out long interval
            )
                ? Math.Clamp(interval / 4, 10_000, 500_000)
                : 500_000
        );

    public async Task ReportAsync(CancellationToken cancel)
    {
        string? stalled = await service.FindStalledAsync(cancel);
        string line = UserText.Harmless(stalled is null ? service.Status : $"Stalled: {stalled}.");
        if (stalled is null)
            systemd.Notify(new("WATCHDOG=1"));
        if (line == status)
            return;
        systemd.Notify(new($"STATUS={line}"));
        status = line;
        if (stalled is not null)
            journal.Alarm("stall", $"{line} The watchdog is not being fed.");
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Period);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await ReportAsync(stoppingToken);
            }
            catch (SocketException error)
            {
                // The socket is gone for a moment while systemd is upgraded.
                journal.Warn("systemd", $"systemd cannot be reached: {error.Message}.");
            }
        }
    }
}
