using VehiclePlanner.Core;
using VehiclePlanner.Devices;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>What <c>check --probe</c> tries.</summary>
internal static class Probe
{
    /// <summary>Long enough for the scanner to be tried in both dialects.</summary>
    private const double DeviceSeconds = 8;

    /// <summary>Long enough for a few scans on a serial line.</summary>
    private const double SurveySeconds = 3;

    private const int PollMs = 50;
    private const double MaxTrialMs = 1000;
    private const int TrialRuns = 3;

    /// <summary>A hard query that takes more of the time budget than this fails the check.</summary>
    private const double MaxBudgetShare = 0.8;

    public static async Task<Finding[]> RunAsync(VehicleConfig config, OccupancyGrid? map, Terminal terminal)
    {
        terminal.Error.WriteLine("Probing; this takes some seconds.");
        CancellationToken stop = terminal.Stop;
        var clock = new MonotonicClock();
        var inbox = new SensorInbox();
        MaskSurvey? survey = config.Lidar is { } lidar ? new(lidar.Mount, config.Mission.Layout.Vehicle.Body) : null;
        List<Task<Finding>> attempts = [];
        foreach (DeviceReader reader in FittedDevices.Readers(config, inbox, new DriveSetpoint(), clock))
        {
            MaskSurvey? itsSurvey = reader.Monitor.Name == "lidar" ? survey : null;
            attempts.Add(TryDeviceAsync(reader, inbox, itsSurvey, clock, stop));
        }

        attempts.Add(TryBrokerAsync(config.Link, config.VehicleId, clock, stop));
        Finding[] findings = await Task.WhenAll(attempts);
        if (survey?.Result() is { } masks)
            findings = [.. findings, masks];
        return map is null ? findings : [.. findings, TimePlanner(map, config.Planner)];
    }

    private static async Task<Finding> TryDeviceAsync(
        DeviceReader reader,
        SensorInbox inbox,
        MaskSurvey? survey,
        MonotonicClock clock,
        CancellationToken stop
    )
    {
        using var enough = CancellationTokenSource.CreateLinkedTokenSource(stop);
        Task reading = Threads.Start(reader.Monitor.Name, () => reader.Run(enough.Token));
        DeviceHealth health = reader.Monitor.Health;
        while (health.Status is not (DeviceStatus.Ok or DeviceStatus.Disconnected) && clock.Now() < DeviceSeconds)
        {
            await Task.Delay(PollMs, stop);
            health = reader.Monitor.Health;
        }

        if (survey is not null && health.Status == DeviceStatus.Ok)
            await SurveyAsync(survey, inbox, clock, stop);
        await enough.CancelAsync();
        await reading;
        string message = $"{health.Message} {health.Remedy}".TrimEnd();
        return new Finding(reader.Monitor.Name, IsOk: health.Status == DeviceStatus.Ok, message);
    }

    private static async Task SurveyAsync(
        MaskSurvey survey,
        SensorInbox inbox,
        MonotonicClock clock,
        CancellationToken stop
    )
    {
        var scan = new LaserScan();
        double endsAt = clock.Now() + SurveySeconds;
        while (survey.Scans < MaskSurvey.WantedScans && clock.Now() < endsAt)
        {
            await Task.Delay(PollMs, stop);
            lock (inbox.Gate)
            {
                if (inbox.TryTake(scan))
                    survey.Add(scan);
            }
        }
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
            string message = link.EmbeddedBroker
                ? $"The embedded broker can listen on {link}."
                : $"Connected to {link}.";
            return new Finding("broker", IsOk: true, message);
        }
        catch (IOException error)
        {
            return new Finding("broker", IsOk: false, error.Message);
        }
    }

    /// <summary>A hard query: across the roadmap, with a threat in the middle.</summary>
    private static Finding TimePlanner(OccupancyGrid map, PlannerSettings settings)
    {
        var planner = new RoutePlanner(map, settings, TimeProvider.System);
        if (planner.Roadmap.FarApartNodes() is not (Point2 start, Point2 goal))
        {
            string noRoom = $"No place on the map has the {settings.Radius:0.##} m of room that the vehicle needs.";
            return new Finding("planner", IsOk: false, noRoom);
        }

        double QueryMs(int levels) => TimeQuery(map, settings with { Levels = levels }, start, goal);

        double ms = QueryMs(settings.Levels);

        // Half the budget, since the daemon's other threads will be running too.
        int? largest = LargestLevelsWithin(Math.Min(settings.BudgetMs, MaxTrialMs) / 2, QueryMs);
        string advice = largest is null
            ? "No m fits: lower planner.nodes, or raise planner.budgetMs."
            : $"The largest planner.levels recommended here is {largest}.";
        string message = $"A hard query takes {ms:0.0} ms of {settings.BudgetMs} at m = {settings.Levels}. {advice}";
        return new Finding("planner", IsOk: ms <= MaxBudgetShare * settings.BudgetMs, message);
    }

    private static double TimeQuery(OccupancyGrid map, PlannerSettings settings, Point2 start, Point2 goal)
    {
        var threat = new Threat("probe", start.Toward(goal, 0.5), 1, MinRadius: 0.1);
        var planner = new RoutePlanner(map, settings, TimeProvider.System);
        double timeoutMs = Math.Min(2 * settings.BudgetMs, MaxTrialMs);
        return Statistics.MedianOfRuns(TrialRuns, () =>
        {
            // Another threat each time, so that the arcs' costs are worked out again.
            threat = threat with { Severity = threat.Severity + 1 };
            var field = new ExposureField(map, [threat]);
            var request = new PlanRequest(start, goal, field, ObstacleSet.None, new SearchOptions(settings.Levels));
            planner.Solve(request, new Deadline(TimeProvider.System).Start(timeoutMs));
            return planner.CostsMs + planner.SolveMs;
        });
    }

    /// <summary>Tries m = 16, 24, 32, 48 and so on, until one is too slow. Null if the first already is.</summary>
    private static int? LargestLevelsWithin(double maxMs, Func<int, double> queryMs)
    {
        int? largest = null;
        for (int powerOfTwo = 16; powerOfTwo <= 16_384; powerOfTwo *= 2)
        {
            int[] steps = [powerOfTwo, powerOfTwo * 3 / 2];
            foreach (int levels in steps)
            {
                if (queryMs(levels) > maxMs)
                    return largest;
                largest = levels;
            }
        }

        return largest;
    }
}
