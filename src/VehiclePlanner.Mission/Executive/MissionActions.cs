using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>What <see cref="MissionStateMachine"/> does on its way from one state to the next.</summary>
internal sealed class MissionActions(
    MissionSettings settings,
    LoopTime time,
    WorldModel world,
    PlannerClient planner,
    PathPublisher path,
    JogController jog,
    Tokens tokens
)
{
    public void UseMap(PreparedMap? map)
    {
        world.UseMap(map);
        planner.AnnounceNoFront();
        path.AnnounceNoPath();
    }

    /// <returns>False if no search could start.</returns>
    public bool Search(Goal goal, bool isAutomatic, Command cause) =>
        isAutomatic ? planner.RequestShortestRoute(goal, cause) : planner.RequestFront(goal, cause);

    public void OfferFront(Goal goal, Command? cause) => planner.RequestFront(goal, cause);

    public void Refine(PlanJob job) => planner.Start(job);

    public ActiveMission BeginMission(Goal goal, RouteSelected selected)
    {
        planner.RequestSmoothing(goal, selected);
        return WithAllowances(new(goal, selected.PlanId, selected.Allowance, settings), selected.OtherAllowances);
    }

    /// <summary>The result already holds the smoothed path of its shortest route.</summary>
    public ActiveMission BeginAutomaticMission(Goal goal, PlanResult result)
    {
        jog.Stop();
        RouteOption route = result.Routes[result.Plan!.Shortest];
        double allowance = goal.ExposureLimit ?? route.Allowance ?? route.Exposure;
        allowance = Math.Min(allowance, goal.Limits?[Criterion.Exposure] ?? allowance);
        return WithAllowances(new(goal, result.Job.PlanId, allowance, settings), route.Allowances);
    }

    /// <summary>While holding, the path is kept for a resume, and is published as not active.</summary>
    public void TakePath(ActiveMission mission, PathFound found, bool isActive)
    {
        mission.Take(found.Trajectory, found.PlanId);
        path.Publish(found.Trajectory, found.PlanId, found.Option, isActive);
    }

    public void ReactivatePath(ActiveMission mission)
    {
        mission.ForgetObstacleCheck();
        path.Reactivate();
    }

    public void WithdrawPath() => path.Withdraw();

    public void Replan(ActiveMission mission, Command? cause) =>
        planner.RequestReplan(mission.Goal, mission.Allowance, cause);

    /// <summary>
    /// The route that the operator chose may still be on its way, and must not be replaced by another.
    /// </summary>
    public void ReplanUnlessSmoothing(ActiveMission mission)
    {
        if (!planner.IsRunning(PlanPurpose.Smooth))
            Replan(mission, cause: null);
    }

    public void Resume(ActiveMission mission)
    {
        jog.Stop();
        mission.RestartClocks();
    }

    /// <summary>
    /// With no active path and no jog, <see cref="MotionPipeline"/> sends zero speed in this same tick.
    /// </summary>
    public void StopVehicle()
    {
        jog.Stop();
        tokens.RevokeEarlierThan(time.Now);
        if (planner.IsRunning(PlanPurpose.Replan))
            planner.Abandon();
        path.Withdraw();
    }

    public void EndMission()
    {
        jog.Stop();
        path.Clear();
    }

    public void ForgetGoal()
    {
        EndMission();
        planner.Clear();
    }

    private ActiveMission WithAllowances(ActiveMission mission, double[]? totals)
    {
        if (totals is not null)
            mission.Allowance.KeepOthers(totals, world.Criteria);
        return mission;
    }
}
