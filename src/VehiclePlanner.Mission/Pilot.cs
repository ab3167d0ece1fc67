using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>Carries out what the operator approved: grants and withdraws the path, replans, holds, and decides the wheels' speeds.</summary>
internal sealed class Pilot(
    MissionSettings settings,
    Perception perception,
    WorldModel situation,
    PlannerClient dispatcher,
    Tokens tokens,
    IMissionOutput output
)
{
    public const double JogSeconds = 0.3;
    public const double JogSpeed = 0.5;
    public const double JogTurnRate = 0.8;

    // A replanned route replaces one that still works only if it is no more exposed and saves this much,
    // or two near equals would take turns.
    private const double ClearlyBetterShare = 0.15;
    private const double ClearlyBetterMetres = 1;

    private readonly MpcController follower = new(settings.Motion);
    private (Twist Twist, double Until) jog;
    private double now;
    private double nextControl;
    private int revision;

    public Failsafes Failsafes { get; } = new(settings, perception);

    public Sortie? Sortie { get; private set; }

    /// <summary>The newest path of the present sortie.</summary>
    public PathReport? Path { get; private set; }

    public bool HasArrived { get; private set; }

    public Twist Command => follower.Command;

    public SetGoal? Goal { get; set; }

    public void Begin(double time) => Failsafes.Tick(now = time);

    /// <summary>Decides this tick's motion, after its commands.</summary>
    public void Step()
    {
        if (situation.SafeExposure is { } field)
        {
            Sortie?.Budget.Count(perception.Pose, field);
            if (Sortie is { HoldCause: null } sortie)
                Supervise(sortie, field);
        }

        // A stop takes effect at once; anything else waits for the controller's beat.
        bool isMoving = Path is { Active: true } || now < jog.Until;
        if (!settings.Drives || (now < nextControl && (isMoving || Command == default)))
            return;
        nextControl = Math.Max(nextControl + MpcController.Period, now + MpcController.Period / 2);
        follower.Send(isMoving ? Guard(Wish()) : default);
        output.Drive(Command, now);
        perception.IsDriven = Command != default;
    }

    public void Launch(string planId, double allowance) =>
        (Sortie, HasArrived, jog) = (new(planId, allowance, settings), false, default);

    public void Jog(Twist twist) => jog = (twist, now + JogSeconds);

    public void Hold(Problem cause)
    {
        jog = default;
        tokens.RevokeEarlierThan(now);
        if (Sortie is not { HoldCause: null } sortie)
            return;
        sortie.HoldCause = cause;
        if (dispatcher.Running?.Purpose == PlanPurpose.Replan)
            dispatcher.Abandon();
        Release();
    }

    public void Resume(Sortie sortie)
    {
        sortie.Resume();
        jog = default;
        if (sortie.Course is { } course && sortie.IsViable(perception))
            Grant(sortie, course, Path?.Option);
        else if (dispatcher.Running?.Purpose != PlanPurpose.Smooth)
            Request(PlanPurpose.Replan);
    }

    public void End(bool hasArrived = false)
    {
        Release();
        (Sortie, Path, HasArrived, jog) = (null, null, hasArrived, default);
    }

    public void AnnounceNoPath() =>
        output.Publish(new PathReport(dispatcher.MapId, null, null, revision, false, 0, 0, [], []));

    /// <summary>Asks the planner for a front from where the vehicle is.</summary>
    public void Request(PlanPurpose purpose, Command? cause = null, (int, Point2[])? choice = null)
    {
        if (Goal?.Point is not { } target || situation.Exposure is not { } exposure || perception.Pose is not { } pose)
        {
            dispatcher.Clear();
            return;
        }

        double? limit =
            purpose == PlanPurpose.Replan ? Math.Max(Sortie?.Budget.Left ?? 0, 0)
            : purpose == PlanPurpose.AutoSelect ? Goal.ExposureLimit
            : null;
        dispatcher.Start(
            new(purpose, pose.Position, target, exposure, situation.Threats.Revision, [.. perception.Obstacles.Centres])
            {
                CommandId = cause?.Id,
                ExposureLimit = Goal.ExposureLimit,
                SearchLimit = limit / (1 + settings.Safety.Reserve) ?? double.PositiveInfinity,
                Choice = choice,
                BudgetMs = Math.Max(
                    Goal.BudgetMs ?? settings.Planner.BudgetMs,
                    purpose == PlanPurpose.Replan ? settings.Planner.BudgetMs : 0
                ),
                RequestedAt = cause?.ArrivedAt ?? now,
            }
        );
    }

    /// <summary>The threats have changed. A course that still fits is followed while a better one is sought.</summary>
    public void Reconsider(Sortie sortie, Command cause)
    {
        Reprice();
        if (sortie.HoldCause is null && !sortie.IsViable(perception))
            Wait(sortie);
        Request(sortie.HoldCause is null ? PlanPurpose.Replan : PlanPurpose.Offer, cause);
    }

    public void Accept(PlanResult result)
    {
        if (
            result.Plan?.Status is PlanStatus.Complete or PlanStatus.Partial or PlanStatus.LimitTooLow
            && situation.NotePrepared(result.Job.Exposure)
        )
            Reprice();
        if (
            Sortie is not { } sortie
            || situation.SafeExposure is not { } field
            || result.Job.Purpose == PlanPurpose.Offer
        )
            return;
        Trajectory? found = result.Curve is { } curve ? new(curve, settings.Motion, field) : null;
        if (sortie.Course is { } present && sortie.IsViable(perception) && !IsClearlyBetter(found, present))
        {
            if (sortie.IsWaiting)
                Grant(sortie, present, Path?.Option);
        }
        else if (found is not null)
        {
            sortie.PlanId = result.Plan is null ? sortie.PlanId : result.Job.PlanId;
            Grant(
                sortie,
                found,
                result.Job.Purpose == PlanPurpose.Replan
                    ? null
                    : result.Job.Choice?.Option ?? result.Plan?.Options.Length - 1
            );
        }
        else if (result.Plan is { } plan)
        {
            HoldAndOffer(Problems.Of(plan));
        }
    }

    private static bool IsClearlyBetter(Trajectory? found, Trajectory present) =>
        found is not null
        && found.ExposureToGo <= present.ExposureToGo
        && found.Length < present.ToGo - Math.Max(ClearlyBetterShare * present.ToGo, ClearlyBetterMetres);

    private void Supervise(Sortie sortie, ExposureField field)
    {
        if (Failsafes.WhileMoving(now, situation.Site?.Grid, default) is { } cause)
        {
            Hold(cause);
            return;
        }

        switch (sortie.IsWaiting ? Outlook.CarryOn : sortie.Review(perception, field, now))
        {
            case Outlook.Arrived:
                End(hasArrived: true);
                Goal = null;
                dispatcher.Clear();
                break;
            case Outlook.NeedsReplan when sortie.MayReplan(now):
                Wait(sortie);
                Request(PlanPurpose.Replan);
                break;
            case Outlook.OutOfAllowance:
                HoldAndOffer(Problems.AllowanceSpent);
                break;
            case Outlook.Stuck or Outlook.NeedsReplan:
                HoldAndOffer(Problems.NoProgress);
                break;
        }
    }

    private Twist Wish() =>
        Path is { Active: true } && Sortie?.Course is { } course && perception.Pose is { } pose
            ? follower.Steer(course, pose.Pose)
            : jog.Twist;

    /// <summary>The last check before the wheels.</summary>
    private Twist Guard(Twist wanted)
    {
        if (Failsafes.WhileMoving(now, null, wanted) is not { } cause)
            return wanted;
        Hold(cause);
        return default;
    }

    private void HoldAndOffer(Problem cause)
    {
        Hold(cause);
        Request(PlanPurpose.Offer);
    }

    private void Reprice()
    {
        if (situation.SafeExposure is { } field)
            Sortie?.Course?.Price(field);
    }

    /// <summary>While holding, the course is kept for a resume and published as not active.</summary>
    private void Grant(Sortie sortie, Trajectory course, int? option)
    {
        (double distance, double exposure) =
            Path is { } same && same.Points == course.Points
                ? (same.Distance, same.Exposure)
                : (course.Length, course.ExposureToGo);
        sortie.Take(course);
        output.Publish(
            Path = new(
                dispatcher.MapId,
                sortie.PlanId,
                option,
                ++revision,
                sortie.HoldCause is null,
                distance,
                exposure,
                course.Points,
                course.Speeds
            )
        );
    }

    private void Wait(Sortie sortie)
    {
        sortie.IsWaiting = true;
        Release();
    }

    private void Release()
    {
        if (Path is { Active: true })
            output.Publish(Path = Path with { Active = false });
    }
}
