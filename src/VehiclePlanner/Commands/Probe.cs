using VehiclePlanner.Core;
using VehiclePlanner.Devices;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>What <c>check --probe</c> tries.</summary>
internal static class Probe
{
    // Long enough for the scanner to be tried in both dialects.
    private const double DeviceSeconds = 8;
    private const double LongestTrialMs = 1000;

    public static async Task<Finding[]> RunAsync(VehicleConfig config, OccupancyGrid? map, Terminal terminal)
    {
        terminal.Error.WriteLine($"Probing; this takes some seconds.");
        CancellationToken stop = terminal.Stop;
        var clock = new MonotonicClock();
        Finding[] links = await Task.WhenAll([
            .. FittedDevices.Readers(config, new(), new(), clock).Select(reader => TryDeviceAsync(reader, clock, stop)),
            TryBrokerAsync(config.Link, config.VehicleId, clock, stop),
        ]);
        return map is null ? links : [.. links, TimePlanner(map, config.Planner)];
    }

    private static async Task<Finding> TryDeviceAsync(DeviceReader reader, MonotonicClock clock, CancellationToken stop)
    {
        using var enough = CancellationTokenSource.CreateLinkedTokenSource(stop);
        Task reading = Threads.Start(reader.Monitor.Name, () => reader.Run(enough.Token));
        DeviceHealth health;
        while (
            (health = reader.Monitor.Health).Status is not (DeviceStatus.Ok or DeviceStatus.Disconnected)
            && clock.Now() < DeviceSeconds
        )
            await Task.Delay(50, stop);
        await enough.CancelAsync();
        await reading;
        return new(
            reader.Monitor.Name,
            health.Status == DeviceStatus.Ok,
            $"{health.Message} {health.Remedy}".TrimEnd()
        );
    }

    private static async Task<Finding> TryBrokerAsync(
        LinkSettings link,
        string vehicleId,
        MonotonicClock clock,
        CancellationToken stop
    )
    {
        try
        {
            await using EmbeddedBroker? broker = link.EmbeddedBroker
                ? await EmbeddedBroker.StartAsync(link, vehicleId, clock.Now, _ => { })
                : null;
            using BrokerConnection connection = await BrokerConnection.OpenAsync(link, Caller.Named("probe"), stop);
            await connection.CloseAsync(stop);
            return new(
                "broker",
                true,
                link.EmbeddedBroker ? $"The embedded broker can listen on {link}." : $"Connected to {link}."
            );
        }
        catch (IOException error)
        {
            return new("broker", false, error.Message);
        }
    }

    /// <summary>A hard query: across the roadmap, with a threat in the middle.</summary>
    private static Finding TimePlanner(OccupancyGrid map, PlannerSettings settings)
    {
        var planner = new RoutePlanner(map, settings, TimeProvider.System);
        if (planner.Roadmap.FarApartNodes() is not var (start, goal))
            return new(
                "planner",
                false,
                $"No place on the map has the {settings.Radius:0.##} m of room that the vehicle needs."
            );
        var threat = new Threat("probe", start.Toward(goal, 0.5), 1, MinRadius: 0.1);
        double Time(int levels)
        {
            var trial = new RoutePlanner(map, settings with { Levels = levels }, TimeProvider.System);
            return Trial.Median(3, () =>
            {
                trial.Solve(
                    new(start, goal, new(map, [threat]), ObstacleSet.None, new(levels)),
                    new Deadline(TimeProvider.System).Start(Math.Min(2 * settings.BudgetMs, LongestTrialMs))
                );
                return trial.CostsMs + trial.SolveMs;
            });
        }

        // Half the budget, since the daemon's other threads will be running too.
        double ms = Time(settings.Levels);
        int? largest = PlannerBench.LargestLevelsWithin(Math.Min(settings.BudgetMs, LongestTrialMs) / 2, Time);
        return new(
            "planner",
            ms <= 0.8 * settings.BudgetMs,
            $"A hard query takes {ms:0.0} ms of {settings.BudgetMs} at m = {settings.Levels}. "
                + (
                    largest is null
                        ? "No m fits: lower planner.nodes, or raise planner.budgetMs."
                        : $"The largest planner.levels recommended here is {largest}."
                )
        );
    }
}
