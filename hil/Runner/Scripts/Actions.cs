using System.Text.Json.Nodes;
using VehiclePlanner.Core;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;
using VehiclePlanner.Simulation;

namespace VehiclePlanner.Hil;

/// <summary>What a scenario can make happen.</summary>
internal static class Actions
{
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

    private enum LinkState
    {
        Up,
        Killed,
        BlackHoled,
    }

    private enum Signal
    {
        Kill,
        Term,
        Stop,
        Cont,
    }

    private enum TokenAge
    {
        Fresh,
        Remembered,
        None,
    }

    public static Step Read(Field action, Field step) =>
        action.Choice<Kind>() switch
        {
            Kind.Plan => Act("Plan to the farthest place", PlanAsync),
            Kind.Go => Act("Go to the farthest place", GoAsync) with { MayMove = true },
            Kind.Resume => Act("Resume, if holding", ResumeAsync) with { MayMove = true },
            Kind.Jog => ReadJog(step["speed"].Number(0, 0.5), step["seconds"].Number(0, 60)),
            Kind.Send => ReadSend(step),
            Kind.RememberToken => Act("Remember the token", run => run.RememberedToken = run.Operator.Token),
            Kind.Flood => ReadFlood(step["count"].Integer(1, 1_000_000), step["perSecond"].Integer(1, 100_000)),
            Kind.Fault => ReadFault(
                step["device"].Text(),
                step["kind"].Choice<Fault>(),
                step.Optional("seconds")?.Number(0.3, 600) ?? 2
            ),
            Kind.EmergencyStop when step["pressed"].Flag() is bool isPressed => Tamper(
                $"{(isPressed ? "Press" : "Release")} the e-stop",
                "base",
                (_, cable) => ((SimulatedHusky)cable.Device).IsStopped = isPressed
            ),
            Kind.Drum => ReadDrum(step.Optional("ahead")?.Number(-100, 100)),
            Kind.HiddenThreat when new Threat("hidden", step.Point(), 1) is var threat => Act(
                $"Add a threat at {threat.Position}, untold",
                run => run.Witness.Expose([.. run.Stand.Rig.Threats, threat])
            ),
            Kind.Link => ReadLink(step["state"].Choice<LinkState>()),
            Kind.Signal => ReadSignal(step["name"].Choice<Signal>().ToString().ToUpperInvariant()),
            Kind.Start => Act("Start the daemon again", run => run.Stand.Daemon.StartAsync()),
            Kind.Wait when step["seconds"].Number(0, 3600) is double seconds => new($"Wait {seconds} s", run =>
                run.WaitAsync(seconds)
            ),
            _ => Act("Begin to measure memory, threads and descriptors", run => run.Witness.IsMeasuring = true),
        };

    /// <summary>Checks look only at what has happened since the latest action.</summary>
    private static Step Act(string title, Func<Run, Task> action) => new(title, run =>
        {
            run.ActedAt = run.Now;
            return action(run);
        });

    private static Step Act(string title, Action<Run> action) => Act(title, run =>
        {
            action(run);
            return Task.CompletedTask;
        });

    private static Step Tamper(string title, string device, Action<World, Cable> change) =>
        Act(title, run => run.Stand.InWorldAsync(
                (world, cables) =>
                {
                    change(world, cables[device]);
                    return true;
                }
            )) with
        {
            Tampers = device,
        };

    private static Step ReadFault(string device, Fault fault, double seconds) =>
        Tamper(
            fault == Fault.None ? $"Mend the {device}" : $"Fault of the {device}: {Json.NameOf(fault)}",
            device,
            (_, cable) => cable.Suffer(fault, seconds)
        );

    private static Step ReadDrum(double? ahead) =>
        ahead is { } metres
            ? Tamper($"Put a drum {metres} m ahead", "lidar", (world, _) =>
                world.Drums.Add((world.Pose.ToParent(new Point2(metres, 0)), 0.3))
            )
            : Tamper("Take the drums away", "lidar", (world, _) => world.Drums.Clear());

    private static Step ReadLink(LinkState state) => Act($"Link: {Json.NameOf(state)}", run =>
        {
            run.Stand.Network.IsBlackHole = state == LinkState.BlackHoled;
            if (state == LinkState.Killed)
                run.Stand.KillBroker();
            else
                run.Stand.StartBroker();
        });

    private static Step ReadSignal(string name)
    {
        Step step = Act($"Send SIG{name} to the daemon", async run =>
        {
            run.MayBeDown = name is "KILL" or "TERM";
            if (await run.Stand.Daemon.SignalAsync(name) is not 0 and var code && name == "TERM")
                throw new CheckFailedException("noRestart", $"The daemon ended with the code {code}.");
        });
        return step with { EndsDaemon = name is "KILL" or "TERM" };
    }

    private static Step ReadFlood(int count, int perSecond) =>
        Act($"Flood with {count} messages, {perSecond} a second", run =>
            run.Background.Add(run.Operator.FloodAsync(count, perSecond, run.Stop))
        );

    private static Step ReadJog(double speed, double seconds)
    {
        Step step = Act($"Jog at {speed} m/s for {seconds} s", async run =>
        {
            for (; run.Now < run.ActedAt + seconds; await run.WaitAsync(0.1))
                await run.Operator.PublishAsync(run.Command("jog", new() { ["speed"] = speed, ["turnRate"] = 0 }));
        });
        return step with { MayMove = true };
    }

    private static Step ReadSend(Field step)
    {
        Field? given = step.Optional("command");
        given?.AcceptAnyKeys();
        (string? type, bool isRetained) = (given?["type"].Text(), step.Optional("retain")?.Flag() ?? false);
        TokenAge age = step.Optional("token")?.Choice<TokenAge>() ?? TokenAge.Fresh;
        string title = type is null
            ? "Repeat the latest command"
            : $"Send {type}{(isRetained ? ", retained" : "")}, token: {Json.NameOf(age)}";
        Step sending = Act(title, async run =>
        {
            if (given is not null && type is not null)
            {
                JsonObject fresh = run.Command(type, Script.ObjectOf(given));
                fresh["token"] =
                    age == TokenAge.Fresh ? run.Operator.Token
                    : age == TokenAge.Remembered ? run.RememberedToken
                    : null;
            }

            await run.Operator.PublishAsync(run.LastCommand, isRetained);
            if (isRetained)
                await run.Operator.PublishAsync(Topic.Command with { IsRetained = true }, "");
        });
        return sending with
        {
            MayMove = type?.ToUpperInvariant() is not ("PAUSE" or "CANCEL" or "SETPOSE" or "STARTMAPPING" or "SAVEMAP"),
        };
    }

    private static async Task<JsonNode> PlanAsync(Run run)
    {
        Point2 here = run.Witness.Newest.Position;
        Point2 goal = run.Stand.Rig.Places.MaxBy(here.DistanceTo);
        await run.OrderAsync(
            "setThreats",
            JsonNode.Parse(Json.Object(json => PlanJson.WriteThreats(json, run.Stand.Rig.Threats)))!.AsObject()
        );
        JsonNode reply = await run.OrderAsync(
            "setGoal",
            new()
            {
                ["goal"] = new JsonObject { ["x"] = goal.X, ["y"] = goal.Y },
            }
        );
        run.Goal = goal;
        JsonNode front = await run.AwaitAsync("plan", "No front came", () =>
            run
                .Operator.Since(run.ActedAt, Topic.Front)
                .LastOrDefault(one => JsonNode.DeepEquals(one["commandId"], reply["id"]))
        );
        return front["options"] is JsonArray { Count: > 0 }
            ? front
            : throw new CheckFailedException("plan", $"There is no route: {front["message"]}");
    }

    private static async Task GoAsync(Run run)
    {
        JsonNode front = await PlanAsync(run);
        await run.OrderAsync(
            "select",
            new() { ["planId"] = front["planId"]?.ToString(), ["option"] = front["options"]!.AsArray().Count - 1 }
        );
    }

    private static async Task ResumeAsync(Run run)
    {
        if (await run.AwaitAsync("state", "No state came", () => run.State?["mode"]?.ToString()) == "holding")
            await run.OrderAsync("resume", []);
    }
}
