using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Link;

/// <summary>Turns a payload into a command, or into the reply that refuses it.</summary>
internal static class CommandReader
{
    private enum Kind
    {
        SetGoal,
        Select,
        Refine,
        SetThreats,
        SetPose,
        Pause,
        Resume,
        Cancel,
        Jog,
        StartMapping,
        SaveMap,
    }

    public static (Command? Command, Reply? Refusal) Read(
        ReadOnlySpan<byte> payload,
        bool isRetained,
        int mostThreats,
        double now
    )
    {
        string? id = null;
        try
        {
            if (payload.Length > LinkLimits.CommandBytes)
                throw new InputException(
                    $"The command has {payload.Length} bytes; the limit is {LinkLimits.CommandBytes}."
                );
            Field root = JsonInput.Parse(payload, "command");
            id = TryReadId(root);
            if (isRetained)
                return (
                    null,
                    new(
                        id,
                        new(
                            RefusalReason.Retained,
                            "A retained command is never carried out, as it may be of any age. Publish it without the retain flag."
                        )
                    )
                );
            Order order = ReadOrder(root, mostThreats);

            // A stop counts whatever else is wrong with it.
            if (order is Stop)
                return (new(id, order, null, root.Fingerprint(), now) { Payload = [.. payload] }, null);
            (id, string? token) = (
                root["id"].Text(DocumentLimits.NameLength),
                root.Optional("token") is { IsText: true } given ? given.Text() : null
            );
            root.RejectUnknownKeys();
            return (new(id, order, token, root.Fingerprint(), now) { Payload = [.. payload] }, null);
        }
        catch (InputException error)
        {
            return (null, new(id, new(RefusalReason.BadCommand, error.Message)));
        }
    }

    /// <summary>Null if it is malformed. Heartbeats get no reply, and one that is not understood does not count.</summary>
    public static Heartbeat? ReadHeartbeat(ReadOnlySpan<byte> payload)
    {
        const int longest = 1024;
        try
        {
            Field root = JsonInput.Parse(payload = payload[..Math.Min(payload.Length, longest)], "heartbeat");
            string[] views = [.. root.Optional("views")?.Items(longest).Select(view => view.Text()) ?? []];
            return new(root["token"].Text(), views.Contains("scan"), views.Contains("roadmap"))
            {
                Payload = [.. payload],
            };
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static string? TryReadId(Field root) =>
        root.Optional("id") is { IsText: true } id
        && id.Text(int.MaxValue) is { Length: <= DocumentLimits.NameLength } text
            ? text
            : null;

    private static Order ReadOrder(Field root, int mostThreats) =>
        root["type"].Choice<Kind>() switch
        {
            Kind.SetGoal => ReadGoal(root["goal"]) with
            {
                ExposureLimit = Exposure(root.Optional("exposureLimit")),
                AutoSelect = root.Optional("autoSelect")?.Flag() ?? false,
                BudgetMs = root.Optional("budgetMs")
                    ?.Number(PlannerSettings.LeastBudgetMs, PlannerSettings.MostBudgetMs),
            },
            Kind.Select => new SelectOption(
                root["planId"].Text(DocumentLimits.NameLength),
                root["option"].Integer(0, int.MaxValue),
                Exposure(root.Optional("allowance"))
            ),
            Kind.Refine when root["fromExposure"].Number(0, 1e15) is double from => new Refine(
                root["planId"].Text(DocumentLimits.NameLength),
                from,
                root["toExposure"].Number(from, 1e15)
            ),
            Kind.SetThreats => new SetThreats(Threat.ReadAll(root["threats"], mostThreats)),
            Kind.SetPose => new SetPose(new(root.Point(), Angles.Wrap(root["yaw"].Angle()))),
            Kind.Jog => new Jog(
                new(
                    JogSpeed(root["speed"]),
                    Math.Clamp(root["turnRate"].Number(-100, 100), -Pilot.JogTurnRate, Pilot.JogTurnRate)
                )
            ),
            Kind.StartMapping => new StartMapping(),
            Kind.SaveMap => new SaveMap(),
            Kind.Resume => new Resume(),
            Kind kind => new Stop(ForgetsGoal: kind == Kind.Cancel),
        };

    private static SetGoal ReadGoal(Field goal) =>
        (goal.Optional("x") ?? goal.Optional("y"), goal.Optional("latitude") ?? goal.Optional("longitude")) switch
        {
            (not null, null) => new(goal.Point()),
            (null, not null) => new(null, goal.LatLon()),
            _ => throw goal.Error("needs either x and y, or latitude and longitude."),
        };

    private static double JogSpeed(Field field) =>
        field.Number(-100, 100) is >= 0 and double speed
            ? Math.Min(speed, Pilot.JogSpeed)
            : throw field.Error("must not be negative: the scanner cannot see behind the vehicle.");

    private static double? Exposure(Field? field) => field?.Number(0, 1e15);
}
