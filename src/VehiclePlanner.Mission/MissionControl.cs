using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>What each command does in each mode. docs/mqtt.md has that as a table.</summary>
internal sealed class MissionControl
{
    private const double StartTolerance = 0.5;
    private const double JogTokenSeconds = 0.5;

    private readonly MissionSettings settings;
    private readonly Perception perception;
    private readonly PlannerClient dispatcher;
    private double now;
    private bool hasConsent;

    public MissionControl(
        string boot,
        MissionSettings settings,
        ThreatSet threats,
        bool hasMap,
        Perception perception,
        IMissionOutput output
    )
    {
        (this.settings, this.perception, Tokens, dispatcher) = (settings, perception, new(boot), new(boot, output));
        Situation = new(settings, threats, awaitsSite: true, perception, output);
        Pilot = new(settings, perception, Situation, dispatcher, Tokens, output);
        if (!hasMap)
            Adopt(null);
    }

    public Tokens Tokens { get; }

    public WorldModel Situation { get; }

    public Pilot Pilot { get; }

    public Mode Mode =>
        Situation.AwaitsSite ? Mode.Starting
        : Pilot.Sortie is { } sortie
            ? (
                sortie.HoldCause is not null ? Mode.Holding
                : sortie.IsWaiting ? Mode.Planning
                : Mode.Executing
            )
        : dispatcher.Running is not null ? Mode.Planning
        : dispatcher.Offer?.Plan?.Options.Length > 0 ? Mode.Choosing
        : Pilot.HasArrived ? Mode.Arrived
        : Mode.Idle;

    /// <summary>What stands in the way of setting out.</summary>
    public Problem? Impediment =>
        Situation.Obstruction
        ?? Pilot.Failsafes.OfVehicle(now)
        ?? (Situation.Site is { } site ? Pilot.Failsafes.OfPose(site.Grid) : null);

    private bool IsUnderWay => Pilot.Sortie is { HoldCause: null };

    /// <summary>Consent to an automatic choice lasts only as long as its search, and only while nothing stands in the way.</summary>
    public void Begin(double time)
    {
        Pilot.Begin(now = time);
        hasConsent = hasConsent && dispatcher.Running?.Purpose == PlanPurpose.AutoSelect && Impediment is null;
    }

    public void Adopt(PreparedMap? site)
    {
        dispatcher.MapId = site?.Grid.Id ?? "";
        Situation.Adopt(site);
        dispatcher.Clear(always: true);
        Pilot.AnnounceNoPath();
    }

    public void Accept(PlanResult result)
    {
        if (!dispatcher.Accept(result))
            return;
        if (result is { Job.Purpose: PlanPurpose.AutoSelect, Plan.Options: [.., RouteOption shortest] } && hasConsent)
            Pilot.Launch(result.Job.PlanId, result.Job.ExposureLimit ?? WithMargin(shortest));
        hasConsent = false;
        Pilot.Accept(result);
    }

    public void NoteOperator(string? token)
    {
        if (token is not null && Tokens.IssuedAt(token, now) is { } issued)
            Pilot.Failsafes.NoteOperator(issued);
    }

    public Refusal? CarryOut(Command command)
    {
        Refusal? stale = Tokens.Check(command.Token, now, command.Order is Jog ? JogTokenSeconds : Tokens.LifeSeconds);
        if (stale is not null && command.Order is not Stop && (command.Order.StartsMotion || Pilot.Sortie is not null))
            return stale;
        NoteOperator(command.Token);

        // What was agreed for an automatic choice must not be altered by a command of unknown age.
        hasConsent &= stale is null || command.Order is not (SetThreats or SetPose);
        return command.Order switch
        {
            Stop stop => Halt(stop.ForgetsGoal),
            SetGoal order => Aim(order, command),
            SelectOption order => Select(order, command),
            SetThreats order => Replace(order.Threats, command),
            Resume => Proceed(),
            _ when IsUnderWay => new(
                RefusalReason.Busy,
                "That cannot be done while a route is being followed. Pause first."
            ),
            Refine order => Sharpen(order, command),
            Jog order => Nudge(order.Twist),
            SetPose order => Relocate(order.Pose, command),
            _ when Situation.AwaitsSite => NotReady(Problems.Starting),
            StartMapping => Situation.StartMapping(now) ?? Halt(forgetsGoal: true),
            _ => Situation.SaveMap(),
        };
    }

    /// <summary>Stops the wheels and ends the lease on the path, as the daemon stops.</summary>
    public void Shutdown()
    {
        Halt(forgetsGoal: true);
        Pilot.Step();
    }

    private static Refusal NotReady(Problem problem) =>
        new(RefusalReason.NotReady, $"{problem.Message} {problem.Remedy}");

    private static Refusal Stale(string planId) =>
        new(RefusalReason.StalePlan, $"The plan {UserText.Quote(planId)} is not the newest. Go by the present front.");

    private double WithMargin(RouteOption option) => option.Exposure * (1 + settings.Safety.AllowanceMargin);

    private Refusal? Aim(SetGoal order, Command command)
    {
        if ((order.AutoSelect ? Impediment : Situation.Obstruction) is { } problem)
            return NotReady(problem);
        if ((order.Point ?? Situation.Site?.GeoMap.Datum?.ToMap(order.Place.GetValueOrDefault())) is not { } point)
            return new(
                RefusalReason.NotReady,
                "The map has no datum, so latitude and longitude mean nothing on it. Set map.datum, or give x and y."
            );
        Pilot.End();
        (Pilot.Goal, hasConsent) = (order with { Point = point }, order.AutoSelect);
        PlanAfresh(command);
        return null;
    }

    private void PlanAfresh(Command cause) =>
        Pilot.Request(hasConsent ? PlanPurpose.AutoSelect : PlanPurpose.Offer, cause);

    private Refusal? Select(SelectOption order, Command command)
    {
        if (dispatcher.Offer is not { Job: var job, Plan: { } plan } || job.PlanId != order.PlanId)
            return Stale(order.PlanId);
        if (order.Option >= plan.Options.Length)
            return new(
                RefusalReason.BadCommand,
                $"'option' is {order.Option}, but the front has {plan.Options.Length} options, counted from 0."
            );
        RouteOption option = plan.Options[order.Option];
        if (order.Allowance < option.Exposure)
            return new(
                RefusalReason.AllowanceTooLow,
                $"That route's exposure is {option.Exposure:G6}, above the allowance of {order.Allowance:G6}."
            );
        if (Impediment is not null || perception.Pose is not { } pose)
            return NotReady(Impediment ?? Problems.NoPose);

        Point2[] route = plan.PointsOf(order.Option);
        double moved = pose.Position.DistanceTo(job.Start);
        Refusal? refusal =
            moved > StartTolerance + 3 * pose.PositionSigma
                ? new(
                    RefusalReason.VehicleMoved,
                    $"The vehicle is {moved:0.0} m from where these routes start. Choose from the new front."
                )
            : route
                .Zip(route[1..])
                .All(leg => perception.Obstacles.IsClear(leg.First, leg.Second, settings.Planner.RobotRadius))
                ? null
            : new(RefusalReason.RouteBlocked, "The LIDAR sees an obstacle on that route. Choose from the new front.");
        if (refusal is not null)
        {
            Pilot.Hold(Problems.Paused);
            Pilot.Request(PlanPurpose.Offer, command);
            return refusal;
        }

        Pilot.End();
        Pilot.Launch(job.PlanId, order.Allowance ?? WithMargin(option));
        Pilot.Request(PlanPurpose.Smooth, command, (order.Option, route));
        return null;
    }

    /// <summary>The same query again, from the same start, so that the two fronts can be compared.</summary>
    private Refusal? Sharpen(Refine order, Command command)
    {
        if (
            dispatcher.Offer
                is not { Job: var job, Plan.Options: [RouteOption safest, ..] and [.., RouteOption shortest] }
            || job.PlanId != order.PlanId
        )
            return Stale(order.PlanId);
        var range = new Refinement(
            order.FromExposure,
            order.ToExposure,
            job.Refinement?.Least ?? safest.Exposure,
            job.Refinement?.Most ?? shortest.Exposure
        );
        if (range.To < range.Least)
            return new(
                RefusalReason.BadCommand,
                $"'toExposure' is below the least exposure of any route, which is {range.Least:G6}."
            );
        dispatcher.Start(
            job with
            {
                Purpose = PlanPurpose.Offer,
                CommandId = command.Id,
                RequestedAt = command.ArrivedAt,
                SearchLimit = double.PositiveInfinity,
                Refinement = range.From <= range.Least && range.To >= range.Most ? null : range,
            }
        );
        return null;
    }

    private Refusal? Replace(Threat[] given, Command command)
    {
        if (
            Situation.Site is not { } site
            || Situation.Obstruction == Problems.Starting
            || Situation.Obstruction == Problems.Mapping
        )
            return NotReady(Situation.Obstruction ?? Problems.NoMap);
        Situation.Replace(given, site);
        if (Pilot.Sortie is { } sortie)
            Pilot.Reconsider(sortie, command);
        else
            PlanAfresh(command);
        return null;
    }

    private Refusal? Relocate(Pose2 pose, Command command)
    {
        perception.Localizer.SetPose(pose, now);
        perception.Rebase(now);
        Pilot.Sortie?.Budget.SkipJump();
        PlanAfresh(command);
        return null;
    }

    private Refusal? Halt(bool forgetsGoal)
    {
        hasConsent = false;
        Pilot.Hold(Problems.Paused);
        if (!forgetsGoal)
            return null;
        Pilot.End();
        Pilot.Goal = null;
        dispatcher.Clear();
        return null;
    }

    private Refusal? Proceed()
    {
        if (Pilot.Sortie is not { HoldCause: { } cause } sortie)
            return new(RefusalReason.NotHolding, "The vehicle is not holding, so there is nothing to resume.");
        if (
            (Impediment ?? (cause == Problems.ObstacleAhead && Pilot.Failsafes.IsStillInTheWay(now) ? cause : null)) is
            { } problem
        )
            return NotReady(problem);
        Pilot.Resume(sortie);
        return null;
    }

    private Refusal? Nudge(Twist twist)
    {
        if (!settings.Drives)
            return new(RefusalReason.NotReady, "The daemon may not turn the wheels. Set base.drive to true.");
        if (Pilot.Failsafes.WhileMoving(now, null, twist) is { } problem)
            return NotReady(problem);
        hasConsent = false;
        Pilot.Jog(twist);
        return null;
    }
}
