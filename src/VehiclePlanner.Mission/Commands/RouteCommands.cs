using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>The commands that refer to the front on offer: <c>select</c> and <c>refine</c>.</summary>
internal sealed class RouteCommands(
    MissionSettings settings,
    Perception perception,
    PlannerClient planner,
    SafetyMonitor safety,
    MissionStateMachine machine
)
{
    /// <summary>How far the vehicle may be from a route's start, beyond what the pose's uncertainty explains.</summary>
    private const double StartToleranceMetres = 0.5;
    private const double StartToleranceSigmas = 3;

    public Refusal? OnSelect(SelectOption order, Command command)
    {
        if (planner.Offer is not { Job: var job, Plan: { } plan } || job.PlanId != order.PlanId)
            return StalePlan(order.PlanId);
        if (order.Option >= plan.Options.Length)
        {
            return new(
                RefusalReason.BadCommand,
                $"'option' is {order.Option}, but the front has {plan.Options.Length} options, counted from 0."
            );
        }

        double exposure = plan.Options[order.Option].Exposure;
        if (order.Allowance is { } given && given < exposure)
        {
            return new(
                RefusalReason.AllowanceTooLow,
                $"That route's exposure is {exposure:G6}, above the allowance of {given:G6}."
            );
        }

        string[] criteria = plan.Criteria ?? Criterion.NamesWith([]);
        if (SelectedLimits.Check(order.Limits, criteria, plan.Options[order.Option]) is { } badLimit)
            return badLimit;
        if (safety.MotionBlocker(machine.State) is { } blocker)
            return Refusal.NotReady(blocker);
        if (perception.Pose is not { } pose)
            return Refusal.NotReady(Problems.NoPose);

        var route = ChosenRoute.Of(plan, order.Option);
        if (WhyOutdated(route, job.Start, pose) is { } outdated)
        {
            // A refused command must not disturb a running mission, whose own path is checked in every tick.
            if (machine.State is UnderWay)
                return outdated with { Message = $"{outdated.Message} The mission goes on. Pause it to choose again." };
            machine.Handle(new FrontOutdated(command));
            return outdated with { Message = $"{outdated.Message} Choose from the new front." };
        }

        double[] allowances = SelectedLimits.Allowances(order, criteria, plan.Options[order.Option]);
        bool hasOthers = order.Limits is not null || plan.Options[order.Option].Allowances is not null;
        machine.Handle(
            new RouteSelected(job.PlanId, route, allowances[Criterion.Exposure], command)
            {
                OtherAllowances = hasOthers ? allowances : null,
            }
        );
        return null;
    }

    /// <summary>The same query again, from the same start, so that the two fronts can be compared.</summary>
    public Refusal? OnRefine(Refine order, Command command)
    {
        if (planner.Offer is not { HasRoutes: true, Job: var job, Routes: var routes } || job.PlanId != order.PlanId)
            return StalePlan(order.PlanId);

        // A front that is itself a refinement remembers the range of the whole one.
        // A search by further criteria for the shortest route alone says nothing of the safest.
        bool hasSafest = job.Purpose == PlanPurpose.Offer || routes[0].Costs is null;
        double min = job.Refinement?.FrontMin ?? (hasSafest ? routes[0].Exposure : 0);
        double max = job.Refinement?.FrontMax ?? routes[^1].Exposure;
        if (order.ToExposure < min)
        {
            return new(
                RefusalReason.BadCommand,
                $"'toExposure' is below the least exposure of any route, which is {min:G6}."
            );
        }

        bool coversWholeFront = order.FromExposure <= min && order.ToExposure >= max;
        PlanJob finer = job with
        {
            Purpose = PlanPurpose.Offer,
            CommandId = command.Id,
            RequestedAt = command.ArrivedAt,
            SearchLimit = double.PositiveInfinity,
            SearchLimits = job.Limits,
            CurveLimits = job.Limits,
            Refinement = coversWholeFront ? null : new Refinement(order.FromExposure, order.ToExposure, min, max),
        };
        machine.Handle(new RefineAsked(finer));
        return null;
    }

    private static Refusal StalePlan(string planId) =>
        new(RefusalReason.StalePlan, $"The plan {UserText.Quote(planId)} is not the newest. Go by the present front.");

    private Refusal? WhyOutdated(ChosenRoute route, Point2 start, PoseEstimate pose)
    {
        double moved = pose.Position.DistanceTo(start);
        if (moved > StartToleranceMetres + StartToleranceSigmas * pose.PositionSigma)
            return new(RefusalReason.VehicleMoved, $"The vehicle is {moved:0.0} m from where these routes start.");

        if (!settings.DrivesUpToLook && !route.IsClearOf(perception.Obstacles, settings.Planner.HalfWidth))
            return new(RefusalReason.RouteBlocked, "The LIDAR sees an obstacle on that route.");
        return null;
    }
}
