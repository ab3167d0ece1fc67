using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Link;

/// <summary>Turns a payload into a command, or into the reply that refuses it.</summary>
internal static class CommandReader
{
    private const int MaxHeartbeatBytes = 1024;
    private const double MaxExposure = 1e15;

    /// <summary>A jog's speeds are cut down to the limits, but beyond this they are taken for a mistake.</summary>
    private const double MaxJogValue = 100;

    /// <summary>The values of a command's <c>type</c>.</summary>
    private enum CommandType
    {
        SetGoal,
        Select,
        Refine,
        SetThreats,
        SetZones,
        SetPose,
        Pause,
        Resume,
        Cancel,
        Jog,
        StartMapping,
        SaveMap,
        DiscardMap,
        ClearObstacles,
    }

    public static (Command? Command, Reply? Refusal) Read(
        ReadOnlySpan<byte> payload,
        bool isRetained,
        int maxThreats,
        double now
    )
    {
        string? id = null;
        try
        {
            Field root = Parse(payload);
            id = TryReadId(root);
            if (isRetained)
            {
                const string why =
                    "A retained command is never carried out, as it may be of any age. "
                    + "Publish it without the retain flag.";
                return (null, new Reply(id, new Refusal(RefusalReason.Retained, why)));
            }

            Order order = ReadOrder(root, maxThreats);
            string? token = null;

            // A stop counts whatever else is wrong with it.
            if (order is not Stop)
            {
                id = root["id"].Text(DocumentLimits.NameLength);
                token = root.Optional("token") is { IsText: true } given ? given.Text() : null;
                root.RejectUnknownKeys();
            }

            return (new Command(id, order, token, root.Fingerprint(), now) { Payload = [.. payload] }, null);
        }
        catch (InputException error)
        {
            return (null, new Reply(id, new Refusal(RefusalReason.BadCommand, error.Message)));
        }
    }

    /// <summary>Null if it is malformed. Heartbeats get no reply, and one not understood does not count.</summary>
    public static Heartbeat? ReadHeartbeat(ReadOnlySpan<byte> payload)
    {
        payload = payload[..Math.Min(payload.Length, MaxHeartbeatBytes)];
        try
        {
            Field root = JsonInput.Parse(payload, "heartbeat");
            IReadOnlyList<Field> items = root.Optional("views")?.Items(MaxHeartbeatBytes) ?? [];
            string[] views = [.. items.Select(view => view.Text())];
            return new Heartbeat(root["token"].Text(), views.Contains("scan"), views.Contains("roadmap"))
            {
                Payload = [.. payload],
            };
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static Field Parse(ReadOnlySpan<byte> payload)
    {
        const int limit = LinkLimits.CommandBytes;
        if (payload.Length > limit)
            throw new InputException($"The command has {payload.Length} bytes; the limit is {limit}.");
        return JsonInput.Parse(payload, "command");
    }

    /// <summary>So that even a refusal can name the command.</summary>
    private static string? TryReadId(Field root)
    {
        if (root.Optional("id") is not { IsText: true } field)
            return null;
        string id = field.Text(int.MaxValue);
        return id.Length <= DocumentLimits.NameLength ? id : null;
    }

    private static Order ReadOrder(Field root, int maxThreats) =>
        root["type"].Choice<CommandType>() switch
        {
            CommandType.SetGoal => ReadSetGoal(root),
            CommandType.Select => ReadSelect(root),
            CommandType.Refine => ReadRefine(root),
            CommandType.SetThreats => new SetThreats(Threat.ReadAll(root["threats"], maxThreats))
            {
                BaseRevision = ReadBaseRevision(root),
            },
            CommandType.SetZones => new SetZones(GivenZones.Read(root["zones"]))
            {
                BaseRevision = ReadBaseRevision(root),
            },
            CommandType.SetPose => ReadSetPose(root),
            CommandType.Jog => ReadJog(root),
            CommandType.StartMapping => new StartMapping(),
            CommandType.SaveMap => new SaveMap(),
            CommandType.DiscardMap => new DiscardMap(),
            CommandType.ClearObstacles => new ClearObstacles(),
            CommandType.Resume => new Resume(),
            CommandType.Pause => new Stop(ForgetsGoal: false),
            CommandType.Cancel => new Stop(ForgetsGoal: true),
            _ => throw root["type"].Error("has no reader."),
        };

    private static int? ReadBaseRevision(Field root) => root.Optional("baseRevision")?.Integer(0, int.MaxValue);

    private static SetGoal ReadSetGoal(Field root)
    {
        Field goal = root["goal"];
        bool hasPoint = (goal.Optional("x") ?? goal.Optional("y")) is not null;
        bool hasPlace = (goal.Optional("latitude") ?? goal.Optional("longitude")) is not null;
        if (hasPoint == hasPlace)
            throw goal.Error("needs either x and y, or latitude and longitude.");
        return new SetGoal(
            Point: hasPoint ? goal.Point() : null,
            Place: hasPlace ? goal.LatLon() : null,
            ExposureLimit: root.Optional("exposureLimit")?.Number(0, MaxExposure),
            AutoSelect: root.Optional("autoSelect")?.Flag() ?? false,
            BudgetMs: root.Optional("budgetMs")?.Number(PlannerSettings.MinBudgetMs, PlannerSettings.MaxBudgetMs),
            Yaw: goal.Optional("yaw") is { } yaw ? Angles.Wrap(yaw.Angle()) : null,
            Tolerance: root.Optional("tolerance")?.Number(0, NearestGoal.MaxToleranceMetres) ?? 0
        )
        {
            Limits = CostLimits.Read(root.Optional("limits")),
        };
    }

    private static SetPose ReadSetPose(Field root)
    {
        GivenPoint position = GivenPoint.Read(root);
        return new SetPose(new Pose2(position.Point, Angles.Wrap(root["yaw"].Angle())), position.OnEarth);
    }

    private static SelectOption ReadSelect(Field root) =>
        new(
            root["planId"].Text(DocumentLimits.NameLength),
            root["option"].Integer(0, int.MaxValue),
            root.Optional("allowance")?.Number(0, MaxExposure)
        )
        {
            Limits = CostLimits.Read(root.Optional("limits")),
        };

    private static Refine ReadRefine(Field root)
    {
        double from = root["fromExposure"].Number(0, MaxExposure);
        string planId = root["planId"].Text(DocumentLimits.NameLength);
        return new Refine(planId, from, root["toExposure"].Number(from, MaxExposure));
    }

    private static Jog ReadJog(Field root)
    {
        double speed = root["speed"].Number(-MaxJogValue, MaxJogValue);
        double turnRate = root["turnRate"].Number(-MaxJogValue, MaxJogValue);
        return new Jog(
            new Twist(
                Math.Clamp(speed, -JogController.MaxSpeed, JogController.MaxSpeed),
                Math.Clamp(turnRate, -JogController.MaxTurnRate, JogController.MaxTurnRate)
            )
        );
    }
}
