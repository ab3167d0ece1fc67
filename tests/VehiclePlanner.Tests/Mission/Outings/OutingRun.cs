using VehiclePlanner.Hil;

namespace VehiclePlanner.Tests;

/// <summary>Plays the operator through one outing, and keeps the score.</summary>
internal sealed class OutingRun : IDisposable
{
    /// <summary>What docs/safety.md adds to the chosen route's exposure.</summary>
    private const double DefaultAllowanceFactor = 1.1;

    /// <summary>A step this long in one tick was not driven.</summary>
    private const double CarriedMetres = 0.5;

    private const double GiveUpSeconds = 90;
    private const double ReadySeconds = 15;
    private const double ReactionSeconds = 2;
    private const int MaxResumes = 3;

    /// <summary>The default roadmap is about this dense on a yard.</summary>
    private const int Nodes = 3000;

    /// <summary>Twice the beams, half as often. It has more drops in a scan, and leaves less time to react.</summary>
    private const string FineScans = "lidar:scanRateHz=25";

    private readonly Scratch scratch = new();
    private readonly OutingResult result = new();
    private readonly Outing outing;
    private readonly SeededFaults faults;
    private readonly SeededRandom random;
    private readonly SimulatedRun run;
    private double allowance;
    private Point2 lastPosition;
    private bool wasHolding;

    public OutingRun(Outing outing, int seed, SeededFaults faults = null)
    {
        this.outing = outing;
        this.faults = faults;
        random = new SeededRandom(seed);
        Pose2 start = outing.Start;
        string[] settings =
        [
            SimulatedRun.Unaided,
            FineScans,
            $"planner:nodes={Nodes} simulation:seed={seed} simulation:gyroTiltBias={random.Between(-0.01, 0.01)}",
            $"simulation:start:x={start.X} simulation:start:y={start.Y} simulation:start:yaw={start.Yaw}",
            ReceiverSettings(outing.Receiver),
            outing.Settings,
            faults?.Settings,
            Environment.GetEnvironmentVariable("PLANNER_MISSION_SETTINGS"),
        ];
        run = new SimulatedRun(
            string.Join(' ', settings),
            without: outing.Receiver is null ? "gps" : "",
            map: outing.WriteMap(scratch),
            world: scratch.WriteMap("bare", 1, 1, (_, _) => false),
            furnish: outing.Furnish
        );
    }

    /// <summary>Null to keep none.</summary>
    public OutingTrace Trace { get; init; }

    /// <summary>Called after each tick of the mission.</summary>
    public Action<SimulatedRun> Watcher { get; init; }

    /// <summary>Whether the operator presses Resume a few times. More exposure is never allowed.</summary>
    public bool Resumes { get; init; }

    public OutingResult Drive()
    {
        faults?.Begin(run, outing.Goal);
        GetReady();
        result.Refusal = SetOut();
        if (result.Refusal is null)
        {
            lastPosition = run.World.Pose.Position;
            run.Ticked = KeepScore;
            faults?.Strike(run, [outing.Threat]);
            Finish();
        }

        result.End = run.State.Phase;
        result.Contact = run.World.FirstContact;
        result.LeastGap = run.World.LeastGap;
        result.Miss = run.World.Pose.Position.DistanceTo(outing.Goal);
        result.IsNearEnough = result.Miss <= outing.NearEnough;
        return result;
    }

    public void Dispose()
    {
        run.Dispose();
        scratch.Dispose();
    }

    private static string ReceiverSettings(ReceiverModel receiver)
    {
        if (receiver is null)
            return "";
        return $"simulation:gps:quality={receiver.Quality} simulation:gps:sigma={receiver.Sigma} "
            + $"simulation:gps:heading={(receiver.HasHeading ? "true" : "false")} "
            + $"simulation:gps:driftSeconds={receiver.DriftSeconds}";
    }

    /// <summary>Where scans can correct it, the pose is given only roughly.</summary>
    private void GetReady()
    {
        Point2 error = Point2.Polar(0.25, random.Between(0, Math.Tau));
        if (outing.HasLandmarks)
            run.Send(new SetPose(new(outing.Start.Position + error, outing.Start.Yaw + random.Between(-0.1, 0.1))));
        else if (!outing.Receiver.HasHeading)
            run.Send(new SetPose(outing.Start));
        Assert.Null(run.Send(new SetThreats([outing.Threat])));
        run.RunUntil(IsReady, ReadySeconds);
        run.Run(1);
    }

    private bool IsReady()
    {
        bool isPlaced = !outing.HasLandmarks || run.State.Tracking == Tracking.Locked;
        return isPlaced && Array.TrueForAll(run.State.Problems, problem => problem.Level != ProblemLevel.Error);
    }

    /// <returns>Why it cannot; null if it has.</returns>
    private string SetOut()
    {
        if (run.Send(new SetGoal(outing.Goal, Tolerance: outing.Tolerance)) is not null)
            return run.Last<Reply>().Refusal.Message;
        run.RunUntil(() => run.State.Phase != Phase.Searching, ReadySeconds);
        RouteOption[] options = run.Front.Plan.Options;
        if (options.Length == 0)
            return run.Front.Plan.Message;
        int choice = (int)Math.Round(outing.Choice * (options.Length - 1));
        RouteOption option = options[choice];
        var order = new SelectOption(run.Front.Job.PlanId, choice, outing.AllowanceFactor * option.Exposure);
        if (run.Send(order) is not null)
            return run.Last<Reply>().Refusal.Message;
        allowance = order.Allowance ?? DefaultAllowanceFactor * option.Exposure;
        result.IdealSeconds = option.Distance / run.Config.Mission.Motion.MaxSpeed;
        return null;
    }

    private void Finish()
    {
        RunUntilItStops();
        for (int presses = 0; Resumes && presses < MaxResumes && run.State.Mode == Mode.Holding; presses++)
        {
            run.Run(ReactionSeconds);
            run.Send(new Resume());
            RunUntilItStops();
        }

        // It may yet roll into something.
        run.RunUntil(() => run.World.Chassis.WheelSpeeds == default, 1);
    }

    private void RunUntilItStops() =>
        run.RunUntil(() => !IsUnderWay(run.State) || run.World.HasCollided, GiveUpSeconds - result.Seconds);

    private static bool IsUnderWay(StateReport state) => state.Mode is Mode.Executing or Mode.Planning;

    private void KeepScore()
    {
        Point2 position = run.World.Pose.Position;
        double step = lastPosition.DistanceTo(position);
        if (step < CarriedMetres)
        {
            result.AllowanceUsed +=
                TrueExposure.Along(lastPosition, position, [outing.Threat], run.Map.Grid) / allowance;
            result.Metres += step;
        }

        lastPosition = position;
        StateReport state = run.State;
        if (IsUnderWay(state))
            result.Seconds += SimulatedRun.Tick;
        if (state.Hold is { } hold && !wasHolding)
            result.Holds.Add(hold);
        wasHolding = state.Hold is not null;
        result.Replans = Math.Max(result.Replans, state.Progress?.Replans ?? 0);
        Trace?.Note(run);
        Watcher?.Invoke(run);
    }
}
