using VehiclePlanner.Core;

namespace VehiclePlanner.Mission;

/// <summary>
/// Applies <see cref="SafetyRules"/> to the present tick. It only judges; stopping is the mission's job.
/// </summary>
internal sealed class SafetyMonitor(MissionSettings settings, LoopTime time, Perception perception, WorldModel world)
{
    // A measured motion is never quite zero. In metres a second, and radians a second.
    private const double StandstillSpeed = 0.05;
    private const double StandstillTurnRate = 0.1;

    private readonly CollisionMonitor collisions = new(settings, time, perception);
    private readonly ZoneGuard zones = new(settings, perception, world);
    private double operatorSeenAt = double.NegativeInfinity;

    public BatteryMonitor Battery { get; } = new(settings.Safety.Battery);

    /// <summary>Whether the wheels were last sent over ground that has not been seen.</summary>
    public bool IsCreeping { get; private set; }

    /// <summary>What forbids any motion at all, by hand or on a mission.</summary>
    public Problem? VehicleFault =>
        SafetyRules.FirstBroken(Inputs(isCollisionAhead: false), blocksAllOf: Activity.Everything);

    public void NoteOperator(double tokenIssuedAt) => operatorSeenAt = Math.Max(operatorSeenAt, tokenIssuedAt);

    public void NoteDriven(Twist sent) => IsCreeping = collisions.SweepsUnseenGround(sent);

    /// <summary>What stands in the way of setting out.</summary>
    public Problem? MotionBlocker(MissionState state) =>
        world.PlanningBlocker(state) ?? SafetyRules.FirstBroken(Inputs(isCollisionAhead: false), Activity.SettingOut);

    /// <summary>
    /// What stands in the way of resuming: whatever forbids setting out, or the hold's own lasting cause.
    /// </summary>
    public Problem? ResumeBlocker(Holding hold)
    {
        if (MotionBlocker(hold) is { } blocker)
            return blocker;
        SafetyRule? rule = Array.Find(SafetyRules.All, rule => rule.Problem == hold.Cause);
        if (rule is not { Clears: Clears.OnResumeOnceGone })
            return null;
        return rule.IsBroken(Inputs(IsBlocked(hold.BlockedMotion))) ? hold.Cause : null;
    }

    /// <summary>Why the vehicle must stop, or null if it may go on.</summary>
    /// <param name="activity">What it is doing.</param>
    /// <param name="wanted">The command about to be sent, or zero.</param>
    /// <param name="allowed">What may be sent of it.</param>
    public StopRequired? Check(Activity activity, Twist wanted, out Twist allowed)
    {
        allowed = default;
        Twist? pastEchoes = PastEchoes(wanted);
        Twist? blockedMotion = pastEchoes is null ? wanted : BlockedMeasuredMotion();
        Twist? pastZones = zones.Slowed(pastEchoes ?? default, activity);
        SafetyInputs inputs = Inputs(blockedMotion is not null) with { IsZoneAhead = pastZones is null };
        Problem? cause = SafetyRules.FirstBroken(inputs, activity);
        if (cause is null)
        {
            if (wanted != default)
                allowed = collisions.SlowedForUnseenGround(pastZones ?? default);
            return null;
        }

        if (cause == ZoneProblems.ZoneAhead)
            return new StopRequired(zones.Explain());
        return new StopRequired(cause, cause == Problems.ObstacleAhead ? blockedMotion : null);
    }

    /// <summary>A mission that may wait does so for an obstacle. Anything else stops it for good.</summary>
    public MissionEvent ReactionTo(StopRequired stop, MissionState state)
    {
        bool waits = settings.MayWait && state is UnderWay && stop.Cause == Problems.ObstacleAhead;
        return waits ? new WayBlocked(stop.Cause, stop.BlockedMotion ?? default) : stop;
    }

    /// <summary>
    /// Whether an echo forbids a motion: at any speed if the vehicle slows down, and else at this one.
    /// </summary>
    public bool IsBlocked(Twist motion) => PastEchoes(motion) is null;

    /// <summary>As much of a motion as the echoes allow; null if they forbid it.</summary>
    private Twist? PastEchoes(Twist motion)
    {
        if (settings.SlowsDown)
            return collisions.SlowedForEchoes(motion);
        return collisions.WouldCollide(motion) ? null : motion;
    }

    /// <summary>A vehicle that slows down is braking already if its measured motion is too fast.</summary>
    private Twist? BlockedMeasuredMotion()
    {
        Twist measured = perception.Twist;
        bool isMoving = Math.Abs(measured.Speed) > StandstillSpeed || Math.Abs(measured.TurnRate) > StandstillTurnRate;
        return !settings.SlowsDown && isMoving && IsBlocked(measured) ? measured : null;
    }

    private SafetyInputs Inputs(bool isCollisionAhead) =>
        new(settings, time, perception, Battery, world.Map, operatorSeenAt, isCollisionAhead, IsCreeping);
}
