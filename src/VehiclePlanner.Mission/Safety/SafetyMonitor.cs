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

    private readonly CollisionMonitor collisions = new(settings.Motion);
    private double operatorSeenAt = double.NegativeInfinity;

    public BatteryMonitor Battery { get; } = new(settings.Safety.Battery);

    /// <summary>What forbids any motion at all, by hand or on a mission.</summary>
    public Problem? VehicleFault =>
        SafetyRules.FirstBroken(Inputs(isCollisionAhead: false), blocksAllOf: Activity.Everything);

    public void NoteOperator(double tokenIssuedAt) => operatorSeenAt = Math.Max(operatorSeenAt, tokenIssuedAt);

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
        return rule.IsBroken(Inputs(WouldCollide(hold.BlockedMotion))) ? hold.Cause : null;
    }

    /// <summary>Why the vehicle must stop, or null if it may go on.</summary>
    /// <param name="activity">What it is doing.</param>
    /// <param name="wanted">The command about to be sent, or zero. The measured motion is checked as well.</param>
    public StopRequired? Check(Activity activity, Twist wanted)
    {
        Twist? blockedMotion = FindBlockedMotion(wanted, perception.Twist);
        Problem? cause = SafetyRules.FirstBroken(Inputs(isCollisionAhead: blockedMotion is not null), activity);
        if (cause is null)
            return null;
        return new StopRequired(cause, cause == Problems.ObstacleAhead ? blockedMotion : null);
    }

    private Twist? FindBlockedMotion(Twist wanted, Twist measured)
    {
        if (WouldCollide(wanted))
            return wanted;
        bool isMoving = measured.Speed > StandstillSpeed || Math.Abs(measured.TurnRate) > StandstillTurnRate;
        return isMoving && WouldCollide(measured) ? measured : null;
    }

    private bool WouldCollide(Twist motion)
    {
        // An older scan than this breaks another rule.
        double scanAge = Math.Min(time.Now - perception.ScanAt, settings.MaxScanAgeSeconds);
        return collisions.WouldCollide(perception.Cloud, scanAge, motion);
    }

    private SafetyInputs Inputs(bool isCollisionAhead) =>
        new(settings, time, perception, Battery, world.Map?.Grid, operatorSeenAt, isCollisionAhead);
}
