using VehiclePlanner.Localization;

namespace VehiclePlanner.Mission;

/// <summary>
/// Publishes the state at a steady rate and on any news, and the scan while somebody wants to see it.
/// </summary>
internal sealed class StateReporter(
    Tokens tokens,
    Perception perception,
    WorldModel world,
    SafetyMonitor safety,
    PathPublisher path,
    IMissionOutput output
)
{
    private const double StatePeriodSeconds = 0.2;

    /// <summary>How long one heartbeat's wish to see the scan lasts.</summary>
    private const double ScanViewSeconds = 3;

    private double nextStateAt;
    private double scanWantedUntil;

    /// <summary>What is wrong outside the mission, such as a full disk.</summary>
    public Func<IEnumerable<Problem>> HostProblems { get; set; } = () => [];

    public void NoteScanWanted(double now) => scanWantedUntil = now + ScanViewSeconds;

    public void Step(MissionState state, double now, bool hasNews)
    {
        bool isDue = now >= nextStateAt;
        if (isDue && now < scanWantedUntil)
            output.Publish(perception.View(now));
        if (isDue)
            nextStateAt = Math.Max(nextStateAt + StatePeriodSeconds, now + StatePeriodSeconds / 2);
        if (isDue || hasNews)
            Publish(state, now);
    }

    public void Publish(MissionState state, double now)
    {
        Localizer localizer = perception.Localizer;
        Problem[] problems = ListProblems(state, now);
        var report = new StateReport(tokens.Issue(now), state.Mode, perception.Pose, [.. perception.Devices], problems)
        {
            Phase = state.Phase,
            Following = path.Current,
            Goal = state.Goal?.Point,
            Progress = (state as OnMission)?.Mission.Progress,
            Hold = (state as Holding)?.Cause,
            Twist = perception.Twist,
            Tracking = localizer.ScanTracking,
            IsMapping = localizer.NewMap is not null,
            Fix = localizer.LastFix,
            Base = perception.Base,
            Obstacles = perception.Obstacles.Count,
        };
        output.Publish(report);
    }

    /// <summary>Errors come first, and each code only once.</summary>
    private Problem[] ListProblems(MissionState state, double now)
    {
        List<Problem?> problems = [safety.MotionBlocker(state), safety.VehicleFault];
        if (perception.Pose is null && perception.Localizer.NewMap is not null)
            problems.Add(perception.WhyNoPose);

        // A hold's cause is an error only while it lasts, and then it is in the list already.
        if (state is Holding holding)
            problems.Add(holding.Cause with { Level = ProblemLevel.Warning });
        if (world.Map is { } map)
            problems.Add(Problems.OfThreats(world.Threats.Threats, map.Grid));
        problems.Add(ZoneProblems.OfPlace(world.BindingZones, perception.Pose));
        if (world.HasZonesThatDoNotBind)
            problems.Add(ZoneProblems.NotBinding);
        if (safety.Battery.IsLow)
            problems.Add(Problems.BatteryLow);
        problems.AddRange(HostProblems());
        problems.AddRange(perception.Warnings(now));
        return [.. problems.OfType<Problem>().DistinctBy(problem => problem.Code)];
    }
}
