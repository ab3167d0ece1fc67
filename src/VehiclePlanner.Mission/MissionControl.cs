using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>The mission's state machine: goal, front, choice, path. docs/mqtt.md has its table of modes and commands.</summary>
internal sealed class MissionControl(string boot, PlannerSettings settings, ThreatSet threats, Perception perception, IMissionOutput output)
{
    private const double ArrivalRadius = 0.25, StartTolerance = 0.5;

    private ExposureField? exposure;
    private SetGoal? goal;
    private PlanJob? running;
    private PlanResult? offer;
    private Track? track;
    private int plans, revision;
    private double now;

    public Tokens Tokens { get; } = new(boot);

    public Mode Mode { get; private set; }

    public Site? Site { get; private set; }

    public PathReport? Path { get; private set; }

    public Problem? HoldCause { get; private set; }

    public Point2? Goal => goal?.Point;

    public Progress? Progress => track?.Progress;

    /// <summary>What stands in the way of planning and of moving.</summary>
    public Problem? Obstruction =>
        Site is null ? Problems.Starting
        : !threats.AppliesTo(Site.Map) ? Problems.ForeignThreats
        : perception.Pose is not { } pose ? Problems.NoPose
        : Mode is Mode.Executing or Mode.Holding && !Site.Map.Contains(pose.Position) ? Problems.OffMap
        : null;

    public Problem? ThreatDoubt => Site is null ? null : Problems.OfThreats(threats.Threats, Site.Map);

    private string MapId => Site?.Map.Id ?? "";

    public void Step(double time)
    {
        now = time;
        if (Mode != Mode.Executing || track is null)
            return;
        if (Obstruction is not null || perception.Pose is not { } pose)
        {
            Hold(Obstruction ?? Problems.NoPose);
            return;
        }

        track.Follow(pose.Position);
        if (track.Progress.DistanceToGo <= ArrivalRadius && track.Progress.CrossTrack <= ArrivalRadius + pose.PositionSigma)
            EndMission(Mode.Arrived);
        else if (!track.IsClearOf(perception.Obstacles, settings.RobotRadius))
            Replan(null, now);
    }

    public void Adopt(Site site)
    {
        (Site, Mode) = (site, Mode.Idle);
        threats = threats.AppliesTo(site.Map) ? threats with { MapId = site.Map.Id } : threats;
        exposure = new(site.Map, threats.Threats);
        output.Publish(site);
        output.Publish(threats);
        output.Publish(new FrontReport(MapId, null, null));
        output.Publish(new PathReport(MapId, null, null, revision, false, 0, 0, []));
    }

    public void Accept(PlanResult result)
    {
        if (result.Job.PlanId != running?.PlanId)
            return;
        (offer, running, Mode) = (result, null, result.Plan.Options.Length > 0 ? Mode.Choosing : Mode.Idle);
        output.Publish(new FrontReport(MapId, result.Job, result.Plan));
        if (goal is { AutoSelect: true } && Mode == Mode.Choosing)
            Select(new(result.Job.PlanId, result.Plan.Options.Length - 1));
        WithdrawConsent();
    }

    public Refusal? CarryOut(Command command)
    {
        Refusal? stale = Tokens.Check(command.Token, now);
        if (stale is not null && command.Order is not Stop && (command.Order.StartsMotion || Mode is Mode.Executing or Mode.Holding))
            return stale;

        // What was agreed for an automatic choice must not be altered by a command of unknown age.
        if (stale is not null && command.Order is SetThreats or SetPose)
            WithdrawConsent();
        return command.Order switch
        {
            Stop stop => Halt(stop.ForgetsGoal),
            SetGoal order => Aim(order, command),
            SelectOption order => Select(order),
            SetThreats order => Replace(order.Threats, command),
            SetPose order => Relocate(order.Pose, command),
            _ => Proceed(),
        };
    }

    /// <summary>Ends the lease on the path, as the daemon stops.</summary>
    public void Shutdown() => EndMission(Mode.Idle);

    private static Refusal NotReady(Problem problem) => new(RefusalReason.NotReady, $"{problem.Message} {problem.Remedy}");

    private Refusal? Aim(SetGoal order, Command command)
    {
        if (Obstruction is { } problem)
            return NotReady(problem);
        if ((order.Point ?? Site?.Datum?.ToMap(order.Place.GetValueOrDefault())) is not { } point)
            return new(RefusalReason.NotReady, "The map has no datum, so latitude and longitude mean nothing on it. Set map.datum, or give x and y.");
        goal = order with { Point = point };
        Replan(command.Id, command.ArrivedAt);
        return null;
    }

    private Refusal? Select(SelectOption order)
    {
        if (offer is not var (job, plan) || job.PlanId != order.PlanId)
            return new(RefusalReason.StalePlan, $"The plan {InputException.Quote(order.PlanId)} is not the newest. Choose from the present front.");
        if (order.Option >= plan.Options.Length)
            return new(RefusalReason.BadCommand, $"'option' is {order.Option}, but the front has {plan.Options.Length} options, counted from 0.");
        if (Obstruction is not null || perception.Pose is not { } pose)
            return NotReady(Obstruction ?? Problems.NoPose);

        Point2[] points = plan.PointsOf(order.Option);
        var chosen = new Track(points);
        double moved = pose.Position.DistanceTo(job.Start);
        Refusal? refusal = moved > StartTolerance + 3 * pose.PositionSigma
            ? new(RefusalReason.VehicleMoved, $"The vehicle is {moved:0.0} m from where these routes start. Choose from the new front.")
            : chosen.IsClearOf(perception.Obstacles, settings.RobotRadius) ? null
            : new(RefusalReason.RouteBlocked, "The LIDAR sees an obstacle on that route. Choose from the new front.");
        if (refusal is not null)
        {
            WithdrawConsent();
            Replan(job.CommandId, now);
            return refusal;
        }

        RouteOption option = plan.Options[order.Option];
        (track, Mode, HoldCause) = (chosen, Mode.Executing, null);
        output.Publish(Path = new(MapId, job.PlanId, order.Option, ++revision, true, option.Distance, option.Exposure, points));
        return null;
    }

    private Refusal? Replace(Threat[] given, Command command)
    {
        if (Site is null)
            return NotReady(Problems.Starting);
        threats = new(Site.Map.Id, threats.Revision + 1, given);
        exposure = new(Site.Map, given);
        output.Publish(threats);
        if (goal is not null)
            Replan(command.Id, command.ArrivedAt);
        return null;
    }

    private Refusal? Relocate(Pose2 pose, Command command)
    {
        if (Mode == Mode.Executing)
            return new(RefusalReason.Busy, "The pose cannot be set while a route is being followed. Pause first.");
        perception.SetPose(pose, now);
        if (goal is not null)
            Replan(command.Id, command.ArrivedAt);
        return null;
    }

    private Refusal? Halt(bool forgetsGoal)
    {
        Tokens.RevokeEarlierThan(now);
        WithdrawConsent();
        if (forgetsGoal && Site is not null)
            EndMission(Mode.Idle);
        else if (Mode == Mode.Executing)
            Hold(Problems.Paused);
        return null;
    }

    private Refusal? Proceed()
    {
        if (Mode != Mode.Holding || Path is null)
            return new(RefusalReason.NotHolding, "The vehicle is not holding, so there is nothing to resume.");
        if (Obstruction is { } problem)
            return NotReady(problem);
        (Mode, HoldCause) = (Mode.Executing, null);
        output.Publish(Path = Path with { Active = true, Revision = ++revision });
        return null;
    }

    private void Hold(Problem cause)
    {
        (Mode, HoldCause) = (Mode.Holding, cause);
        Release();
    }

    private void Replan(string? commandId, double requestedAt)
    {
        if (goal?.Point is not { } target || exposure is null || Obstruction is not null || perception.Pose is not { } pose)
        {
            EndMission(Mode.Idle);
            return;
        }

        DropPlans();
        running = new($"{boot}{++plans}", commandId, pose.Position, target, exposure, threats.Revision, [.. perception.Obstacles.Centres])
        {
            ExposureLimit = goal.ExposureLimit,
            IsAutomatic = goal.AutoSelect,
            BudgetMs = goal.BudgetMs ?? settings.BudgetMs,
            RequestedAt = requestedAt,
        };
        Mode = Mode.Planning;
        output.Plan(running);
    }

    private void EndMission(Mode mode)
    {
        DropPlans();
        (goal, Mode) = (null, mode);
        output.Plan(null);
        output.Publish(new FrontReport(MapId, null, null));
    }

    private void DropPlans()
    {
        Release();
        if (running is not null)
            output.Publish(new FrontReport(MapId, running, null));
        (running, offer, track, Path, HoldCause) = (null, null, null, null, null);
    }

    private void Release()
    {
        if (Path is not { Active: true })
            return;
        Tokens.RevokeEarlierThan(now);
        output.Publish(Path = Path with { Active = false });
    }

    private void WithdrawConsent() => goal = goal is { AutoSelect: true } ? goal with { AutoSelect = false } : goal;
}
