using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;
using VehiclePlanner.Simulation;

namespace VehiclePlanner.Hil;

/// <summary>What a scenario can make happen. <see cref="OperatorActions"/> has those that send commands.</summary>
internal static class Actions
{
    private const double DrumRadiusMetres = 0.3;
    private const double DefaultFaultSeconds = 2;

    private enum Kind
    {
        Plan,
        Go,
        Resume,
        Jog,
        Send,
        RememberToken,
        Flood,
        Fault,
        EmergencyStop,
        Drum,
        HiddenThreat,
        Link,
        Signal,
        Start,
        Wait,
        Mark,
    }

    public static Step Read(Field action, Field step) =>
        action.Choice<Kind>() switch
        {
            Kind.Plan => OperatorActions.Plan,
            Kind.Go => OperatorActions.Go,
            Kind.Resume => OperatorActions.Resume,
            Kind.Jog => OperatorActions.ReadJog(step),
            Kind.Send => OperatorActions.ReadSend(step),
            Kind.RememberToken => OperatorActions.RememberToken,
            Kind.Flood => OperatorActions.ReadFlood(step),
            Kind.Fault => ReadFault(step),
            Kind.EmergencyStop => ReadEmergencyStop(step),
            Kind.Drum => ReadDrum(step),
            Kind.HiddenThreat => ReadHiddenThreat(step),
            Kind.Link => ReadLink(step),
            Kind.Signal => ReadSignal(step),
            Kind.Start => Step.Act("Start the daemon again", run => run.Stand.Daemon.StartAsync()),
            Kind.Wait => ReadWait(step),
            _ => Step.ActAtOnce("Begin to measure memory, threads and descriptors", BeginMeasuring),
        };

    private static void BeginMeasuring(Run run) => run.Witness.IsMeasuring = true;

    /// <summary>An action that changes the simulated world, or the cable of one device.</summary>
    private static Step Tamper(string title, string device, Action<World, Cable> change)
    {
        bool Apply(World world, Dictionary<string, Cable> cables)
        {
            change(world, cables[device]);
            return true;
        }

        Step tampering = Step.Act(title, run => run.Stand.InWorldAsync(Apply));
        return tampering with { TamperedDevice = device };
    }

    private static Step ReadFault(Field step)
    {
        string device = step["device"].Text();
        Fault fault = step["kind"].Choice<Fault>();
        double seconds = step.Optional("seconds")?.Number(0.3, 600) ?? DefaultFaultSeconds;
        string title = fault == Fault.None ? $"Mend the {device}" : $"Fault of the {device}: {Json.NameOf(fault)}";
        return Tamper(title, device, (_, cable) => cable.Suffer(fault, seconds));
    }

    private static Step ReadEmergencyStop(Field step)
    {
        bool isPressed = step["pressed"].Flag();
        string title = isPressed ? "Press the e-stop" : "Release the e-stop";
        return Tamper(title, "base", (_, cable) => ((SimulatedHusky)cable.Device).IsStopped = isPressed);
    }

    private static Step ReadDrum(Field step)
    {
        if (step.Optional("ahead") is not { } ahead)
            return Tamper("Take the drums away", "lidar", (world, _) => world.Drums.Clear());

        double metres = ahead.Number(-100, 100);
        void PutDrum(World world, Cable _)
        {
            Point2 centre = world.Pose.ToParent(new Point2(metres, 0));
            world.Drums.Add((centre, DrumRadiusMetres));
        }

        return Tamper($"Put a drum {metres} m ahead", "lidar", PutDrum);
    }

    private static Step ReadHiddenThreat(Field step)
    {
        var threat = new Threat("hidden", step.Point(), Severity: 1);
        string title = $"Add a threat at {threat.Position}, untold";
        return Step.ActAtOnce(title, run => run.Witness.Threats = [.. run.Stand.Rig.Threats, threat]);
    }

    private static Step ReadLink(Field step)
    {
        LinkState state = step["state"].Choice<LinkState>();
        return Step.ActAtOnce($"Link: {Json.NameOf(state)}", run => run.Stand.SetLink(state));
    }

    private static Step ReadSignal(Field step)
    {
        Signal signal = step["name"].Choice<Signal>();
        bool endsDaemon = signal is Signal.Kill or Signal.Term;
        async Task SendAsync(Run run)
        {
            run.MayBeDown = endsDaemon;
            int? code = await run.Stand.Daemon.SignalAsync(signal);
            if (signal == Signal.Term && code != 0)
                throw new CheckFailedException("noRestart", $"The daemon ended with the code {code}.");
        }

        Step sending = Step.Act($"Send SIG{DaemonUnderTest.NameOf(signal)} to the daemon", SendAsync);
        return sending with { EndsDaemon = endsDaemon };
    }

    /// <summary>Waiting is no action: the checks after it still see what followed the action before it.</summary>
    private static Step ReadWait(Field step)
    {
        double seconds = step["seconds"].Number(0, 3600);
        return new Step($"Wait {seconds} s", run => run.WaitAsync(seconds));
    }
}
