using VehiclePlanner.Maps;
using VehiclePlanner.Mission;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Link;

/// <summary>Turns a payload into a command, or into the reply that refuses it.</summary>
internal static class CommandReader
{
    private enum Kind { SetGoal, Select, SetThreats, SetPose, Pause, Resume, Cancel }

    public static (Command? Command, Reply? Refusal) Read(ReadOnlySpan<byte> payload, bool isRetained, int mostThreats, double now)
    {
        string? id = null;
        try
        {
            if (payload.Length > Limits.CommandBytes)
                throw new InputException($"The command has {payload.Length} bytes; the limit is {Limits.CommandBytes}.");
            Field root = JsonInput.Parse(payload, "command");
            id = TryReadId(root);
            if (isRetained)
                return (null, new(id, new(RefusalReason.Retained, "A retained command is never carried out, as it may be of any age. Publish it without the retain flag.")));
            Order order = ReadOrder(root, mostThreats);

            // A stop counts whatever else is wrong with it.
            if (order is Stop)
                return (new(id, order, null, root.Fingerprint(), now), null);
            var command = new Command(root["id"].Text(Limits.NameLength), order, root.Optional("token") is { IsText: true } token ? token.Text() : null, root.Fingerprint(), now);
            root.RejectUnknownKeys();
            return (command, null);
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
            Field root = JsonInput.Parse(payload[..Math.Min(payload.Length, longest)], "heartbeat");
            string[] views = [.. root.Optional("views")?.Items(longest).Select(view => view.Text()) ?? []];
            return new(root["token"].Text(), views.Contains("scan"), views.Contains("roadmap"));
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static string? TryReadId(Field root) => root.Optional("id") is { IsText: true } id && id.Text(int.MaxValue) is { Length: <= Limits.NameLength } text ? text : null;

    private static Order ReadOrder(Field root, int mostThreats) => root["type"].Choice<Kind>() switch
    {
        Kind.SetGoal => ReadGoal(root["goal"]) with
        {
            ExposureLimit = Exposure(root.Optional("exposureLimit")),
            AutoSelect = root.Optional("autoSelect")?.Flag() ?? false,
            BudgetMs = root.Optional("budgetMs")?.Number(PlannerSettings.LeastBudgetMs, PlannerSettings.MostBudgetMs),
        },
        Kind.Select => new SelectOption(root["planId"].Text(Limits.NameLength), root["option"].Integer(0, int.MaxValue), Exposure(root.Optional("allowance"))),
        Kind.SetThreats => new SetThreats(Threat.ReadAll(root["threats"], mostThreats)),
        Kind.SetPose => new SetPose(new(root.Point(), Angles.Wrap(root["yaw"].Angle()))),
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

    private static double? Exposure(Field? field) => field?.Number(0, 1e15);
}
