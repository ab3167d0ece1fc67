using VehiclePlanner.Localization;

namespace VehiclePlanner.Mission;

/// <summary>One turn of the control loop: sense, obey, steer, report. It does no I/O and reads no clock.</summary>
internal sealed class VehicleLoop
{
    private const double StatePeriod = 0.2;
    private const double ViewSeconds = 3;

    private readonly MissionControl mission;
    private readonly MissionInbox inbox;
    private readonly IMissionOutput output;
    private readonly ReplyCache memory = new();
    private readonly List<Reply> replies = [];
    private List<object> arrivals = [];
    private double nextState;
    private double scanWantedUntil;

    public VehicleLoop(
        string boot,
        MissionSettings settings,
        ThreatSet threats,
        bool hasMap,
        Perception perception,
        MissionInbox inbox,
        IMissionOutput output
    )
    {
        (Perception, this.inbox, this.output) = (perception, inbox, output);
        mission = new(boot, settings, threats, hasMap, perception, output);
    }

    public Perception Perception { get; }

    /// <summary>What is wrong outside the mission, such as a full disk.</summary>
    public Func<IEnumerable<Problem>> HostProblems { get; init; } = () => [];

    /// <summary>Takes in all that the next <see cref="Step"/> will go by. The caller holds the gate of the sensors' inbox.</summary>
    /// <returns>The commands, heartbeats, results and sites that have arrived.</returns>
    public List<object> Collect()
    {
        Perception.Collect();
        return arrivals = inbox.TakeAll();
    }

    public void Step(double now)
    {
        Mode before = mission.Mode;
        Perception.Update(now, mission.Situation.Site);
        mission.Begin(now);
        bool hasNews = false;
        foreach (object arrival in arrivals)
            hasNews |= Take(arrival, now);
        mission.Pilot.Step();
        mission.Situation.ShowGrowingMap(now);

        if (now >= nextState && now < scanWantedUntil)
            output.Publish(Perception.View(now));
        if (now >= nextState || hasNews || mission.Mode != before)
            PublishState(now);

        // After the state, so that whoever has a reply has also seen its effect and a token that is still good.
        foreach (Reply reply in replies)
            output.Publish(reply);
        replies.Clear();
    }

    public void Shutdown(double now)
    {
        mission.Shutdown();
        PublishState(now);
    }

    /// <returns>Whether the state should be published at once.</returns>
    private bool Take(object arrival, double now)
    {
        switch (arrival)
        {
            case Heartbeat heartbeat:
                mission.NoteOperator(heartbeat.Token);
                scanWantedUntil = heartbeat.WantsScan ? now + ViewSeconds : scanWantedUntil;
                return false;
            case Command command:
                Reply reply = memory.Answer(command, mission.CarryOut);
                replies.Add(
                    reply with
                    {
                        Stores = command.Order switch
                        {
                            SetThreats => StoredItem.Threats,
                            SaveMap => StoredItem.Map,
                            _ => null,
                        },
                        IsToStop = command.Order is Stop,
                    }
                );
                return true;
            case PlanResult result:
                mission.Accept(result);
                return true;
            default:
                mission.Adopt((PreparedMap)arrival);
                return true;
        }
    }

    private void PublishState(double now)
    {
        nextState = now < nextState ? nextState : Math.Max(nextState + StatePeriod, now + StatePeriod / 2);
        (Pilot pilot, WorldModel situation, Localizer localizer) = (
            mission.Pilot,
            mission.Situation,
            Perception.Localizer
        );
        Problem? hold = pilot.Sortie?.HoldCause;
        Problem?[] problems =
        [
            mission.Impediment,
            pilot.Failsafes.OfVehicle(now),
            Perception.Pose is null && localizer.NewMap is not null ? Perception.WhyNoPose : null,
            hold is null ? null : hold with { Level = ProblemLevel.Warning },
            situation.Site is { } site ? Problems.OfThreats(situation.Threats.Threats, site.Grid) : null,
            .. HostProblems(),
            .. Perception.Warnings(now),
        ];
        output.Publish(
            new StateReport(
                mission.Tokens.Issue(now),
                mission.Mode,
                Perception.Pose,
                [.. Perception.Devices],
                [.. problems.OfType<Problem>().DistinctBy(problem => problem.Code)]
            )
            {
                Following = pilot.Path,
                Goal = pilot.Goal?.Point,
                Progress = pilot.Sortie?.Progress,
                Hold = hold,
                Twist = Perception.Twist,
                Tracking = localizer.ScanTracking,
                IsMapping = localizer.NewMap is not null,
                Fix = localizer.LastFix,
                Base = Perception.Base,
                Obstacles = Perception.Obstacles.Count,
            }
        );
    }
}
