namespace VehiclePlanner.Mission;

/// <summary>One turn of the control loop: sense, obey, report. It does no I/O and reads no clock.</summary>
internal sealed class Vehicle(MissionControl mission, Perception perception, MissionInbox inbox, IMissionOutput output)
{
    private const double StatePeriod = 0.2, ViewSeconds = 3;

    private readonly ReplyMemory memory = new();
    private readonly List<Reply> replies = [];
    private double nextState, scanWantedUntil;

    /// <summary>Something wrong outside the mission, such as a full disk. Any thread may set it.</summary>
    public Problem? HostProblem { get; set; }

    public void Tick(double now)
    {
        Mode before = mission.Mode;
        perception.Update(now, mission.Site);
        mission.Step(now);
        bool hasNews = false;
        foreach (object arrival in inbox.TakeAll())
        {
            hasNews |= arrival is not Heartbeat;
            if (arrival is Heartbeat heartbeat)
                scanWantedUntil = heartbeat.WantsScan ? now + ViewSeconds : scanWantedUntil;
            else if (arrival is Command command)
                replies.Add(memory.Answer(command, mission.CarryOut) with { AwaitsStorage = command.Order is SetThreats });
            else if (arrival is PlanResult result)
                mission.Accept(result);
            else
                mission.Adopt((Site)arrival);
        }

        if (now >= nextState && now < scanWantedUntil)
            output.Publish(perception.View(now));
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

    private void PublishState(double now)
    {
        nextState = now < nextState ? nextState : Math.Max(nextState + StatePeriod, now + StatePeriod / 2);
        DeviceReport[] devices = [.. perception.Devices.Select(device => new DeviceReport(device.Name, device.Health, device.GoodMessages, device.BadMessages, device.Reconnects))];
        Problem?[] problems =
        [
            mission.HoldCause, mission.Obstruction, mission.ThreatDoubt, HostProblem, Problems.Of(perception.Sensing),
            perception.Fix is not null && mission.Site is { Datum: null } ? Problems.NoDatum : null,
            .. devices.Select(device => Problems.Of(device.Name, device.Health)),
        ];
        output.Publish(new StateReport(mission.Tokens.Issue(now), mission.Mode, perception.Pose, devices, [.. problems.OfType<Problem>().Distinct()])
        {
            Following = mission.Path,
            Goal = mission.Goal,
            Progress = mission.Progress,
            Fix = perception.Fix,
            Obstacles = perception.Obstacles.Count,
        });
    }
}
