using System.Globalization;
using System.Net.Sockets;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.Systemd;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>
/// Keeps systemd's status line, and feeds its watchdog. Telling systemd can block, so no real-time thread does it.
/// </summary>
internal sealed class Supervision(ISupervised service, ISystemdNotifier systemd, Journal journal) : BackgroundService
{
    private const int ReportsPerWatchdogInterval = 4;
    private const long MinPeriodMicroseconds = 10_000;
    private const long MaxPeriodMicroseconds = 500_000;

    private string status = "";

    public async Task ReportAsync(CancellationToken cancel)
    {
        string? stalled = await service.FindStalledAsync(cancel);
        string line = UserText.Sanitize(stalled is null ? service.Status : $"Stalled: {stalled}.");
        if (stalled is null)
            systemd.Notify(new ServiceState("WATCHDOG=1"));
        if (line == status)
            return;
        systemd.Notify(new ServiceState($"STATUS={line}"));
        status = line;
        if (stalled is not null)
            journal.Alarm("stall", $"{line} The watchdog is not being fed.");
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMicroseconds(PeriodMicroseconds()));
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

    private static long PeriodMicroseconds()
    {
        string? setting = Environment.GetEnvironmentVariable("WATCHDOG_USEC");
        if (!long.TryParse(setting, CultureInfo.InvariantCulture, out long interval))
            return MaxPeriodMicroseconds;
        return Math.Clamp(interval / ReportsPerWatchdogInterval, MinPeriodMicroseconds, MaxPeriodMicroseconds);
    }
}
