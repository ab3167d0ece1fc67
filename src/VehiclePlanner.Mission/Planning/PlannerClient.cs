using VehiclePlanner.Localization;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>
/// The control loop's dealings with the planner: one job at a time, and the front on offer. A request starts from where
/// the vehicle is, so without a pose it returns false and clears the front.
/// </summary>
internal sealed class PlannerClient(
    string boot,
    MissionSettings settings,
    LoopTime time,
    Perception perception,
    WorldModel world,
    IMissionOutput output
)
{
    // Far more than any threats take. What is left then is done by the next job.
    private const double PreparingMs = 60_000;

    private int jobsStarted;
    private int preparationsStarted;

    // It is not the running job, since nobody waits for it and any other job takes its place.
    private PlanJob? preparing;
    private PlanJob? running;
    private bool hasPublishedFront;

    /// <summary>The front that may be chosen from.</summary>
    public PlanResult? Offer { get; private set; }

    public bool IsBusy => running is not null;

    public bool IsRunning(PlanPurpose purpose) => running?.Purpose == purpose;

    public bool RequestFront(Goal goal, Command? cause) => Request(PlanPurpose.Offer, goal, cause);

    public bool RequestShortestRoute(Goal goal, Command cause) =>
        Request(PlanPurpose.AutoSelect, goal, cause, goal.ExposureLimit ?? double.PositiveInfinity);

    public void RequestReplan(Goal goal, ExposureAllowance allowance, Command? cause) =>
        Request(PlanPurpose.Replan, goal, cause, Math.Max(allowance.Remaining, 0), left: allowance.OthersLeft());

    public void RequestSmoothing(Goal goal, RouteSelected selected) =>
        Request(PlanPurpose.Smooth, goal, selected.Cause, selected.Allowance, selected.Route, selected.OtherAllowances);

    public void Start(PlanJob job)
    {
        Abandon();

        // The front stays on offer while a route of it is smoothed, so that the operator can choose again.
        if (job.Purpose != PlanPurpose.Smooth)
            Offer = null;
        preparing = null;
        jobsStarted++;
        running = job with { PlanId = $"{boot}{jobsStarted}" };
        output.Plan(running);
    }

    /// <summary>Has an idle planner work out what new observers see, so that the next search has all its time.</summary>
    public void PrepareIfIdle()
    {
        if (IsBusy || world.Exposure is not { } exposure || exposure == world.SafeExposure)
            return;
        if (preparing?.Exposure == exposure)
            return;
        preparationsStarted++;
        preparing = new PlanJob(PlanPurpose.Prepare, default, default, exposure, world.Threats.Revision, [])
        {
            PlanId = $"{boot}-prepare-{preparationsStarted}",
            BudgetMs = PreparingMs,
            RequestedAt = time.Now,
        };
        output.Plan(preparing);
    }

    /// <returns>False if the result is of a job that was abandoned.</returns>
    public bool TryAccept(PlanResult result)
    {
        if (result.Job.PlanId == preparing?.PlanId)
        {
            preparing = null;
            return true;
        }

        if (result.Job.PlanId != running?.PlanId)
            return false;
        running = null;
        if (result.Plan is not null)
        {
            Offer = result;
            PublishFront(new FrontReport(world.MapId, result.Job, result.Plan));
        }

        return true;
    }

    /// <summary>Whoever waits for the running job's front is told that it will not come.</summary>
    public void Abandon()
    {
        if (running is null)
            return;
        if (running.Purpose != PlanPurpose.Smooth)
            PublishFront(new FrontReport(world.MapId, running, Plan: null));
        running = null;
        output.Plan(null);
    }

    public void Clear()
    {
        Abandon();
        if (hasPublishedFront)
            AnnounceNoFront();
    }

    /// <summary>
    /// Also replaces whatever front the broker has retained from an earlier run, or from another map.
    /// </summary>
    public void AnnounceNoFront()
    {
        Abandon();
        output.Publish(new FrontReport(world.MapId, Job: null, Plan: null));
        Offer = null;
        hasPublishedFront = false;
    }

    private bool Request(
        PlanPurpose purpose,
        Goal goal,
        Command? cause,
        double maxExposure = double.PositiveInfinity,
        ChosenRoute? choice = null,
        double[]? left = null
    )
    {
        if (world.Exposure is not { } exposure || perception.Pose is not { } pose)
        {
            Clear();
            return false;
        }

        // However little time the operator allowed for the first front, a moving vehicle needs an answer.
        double budgetMs = goal.BudgetMs ?? settings.Planner.BudgetMs;
        if (purpose == PlanPurpose.Replan)
            budgetMs = Math.Max(budgetMs, settings.Planner.BudgetMs);

        Point2[] obstacles = [.. perception.Obstacles.Centres];
        var job = new PlanJob(purpose, pose.Position, goal.Point, exposure, world.Threats.Revision, obstacles)
        {
            CommandId = cause?.Id,
            GoalYaw = goal.Yaw,
            GoalTolerance = goal.Tolerance,
            ExposureLimit = goal.ExposureLimit,
            SearchLimit = maxExposure / (1 + settings.Safety.Reserve),
            Limits = goal.Limits,
            SearchLimits = SearchLimitsFor(purpose, left ?? goal.Limits),
            CurveLimits = left ?? goal.Limits,
            Zones = ZoneMargins.ForPlanning(world.BindingZones, pose, settings),
            Vicinity = VicinityAt(pose),
            Movers = MoversAt(pose),
            SeenFromNear = settings.DrivesUpToLook ? [.. perception.ObstaclesSeenFromNear] : null,
            Terms = AllowanceTerms.Of(settings, perception),
            Choice = choice,
            BudgetMs = budgetMs,
            RequestedAt = cause?.ArrivedAt ?? time.Now,
        };
        Start(job);
        return true;
    }

    /// <summary>A route that the vehicle picks for itself leaves a reserve.</summary>
    private double[]? SearchLimitsFor(PlanPurpose purpose, double[]? limits) =>
        limits is null || purpose == PlanPurpose.Offer
            ? limits
            : Array.ConvertAll(limits, limit => limit / (1 + settings.Safety.Reserve));

    private Vicinity? VicinityAt(PoseEstimate pose)
    {
        if (!settings.Drives || !pose.HasYaw)
            return null;
        return new Vicinity(
            settings.Motion.Vehicle.Body,
            pose.Pose.Yaw,
            MayReverse: settings.Motion.ReverseSpeed > 0,
            perception.Nearby.EchoesOnMap(pose.Pose),
            perception.Nearby.UnseenEdgeOnMap(pose.Pose)
        );
    }

    private Point2[] MoversAt(PoseEstimate pose)
    {
        if (!settings.SlowsDown || !pose.HasYaw)
            return [];
        return [.. perception.Nearby.Movers.ToArray().Select(mover => pose.Pose.ToParent(mover.Position))];
    }

    private void PublishFront(FrontReport front)
    {
        output.Publish(front);
        hasPublishedFront = true;
    }
}
