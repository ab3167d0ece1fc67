using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>A QGroundControl plan: MAVLink's mission items, and a geofence. Heights mean nothing on the ground.</summary>
internal sealed class QgcMission(MissionBuilder mission)
{
    // An item's parameters.
    private const int Seconds = 0;
    private const int Heading = 3;
    private const int Latitude = 4;
    private const int Longitude = 5;
    private const int Parameters = 7;

    /// <summary>MAVLink's number for a firmware that ignores an item's heading, and leaves it at 0.</summary>
    private const int ArduPilot = 3;

    /// <summary>MAVLink's frames in which a position is a latitude and a longitude.</summary>
    private static readonly int[] GlobalFrames = [0, 3, 5, 6, 10, 11];

    private readonly SortedSet<int> leftOut = [];
    private bool hasHeadings;

    private enum Command
    {
        Waypoint = 16,
        LoiterForever = 17,
        LoiterTurns = 18,
        LoiterTime = 19,
        ReturnToLaunch = 20,
        Land = 21,
        TakeOff = 22,
        LoiterToHeight = 31,
        SplineWaypoint = 82,
        VerticalTakeOff = 84,
        VerticalLand = 85,
        Delay = 93,
        ConditionDelay = 112,
        Jump = 177,
        JumpToTag = 601,
    }

    public void Read(Field root)
    {
        if (!root.IsSection || root.Optional("mission") is not { } plan)
            throw root.Error("has neither GeoJSON's 'type' nor the 'mission' of a QGroundControl plan.");
        hasHeadings = plan.Optional("firmwareType")?.Integer(0, byte.MaxValue) != ArduPilot;
        if (plan.Optional("plannedHomePosition") is { } home && PlaceOf(home) is var place && place != default)
            mission.Home = place;
        ReadItems(plan["items"]);
        ReadFences(root["geoFence"]);
        if (leftOut.Count > 0)
            mission.Warn($"items that are no stop or wait are left out: MAVLink commands {string.Join(", ", leftOut)}");
    }

    private static LatLon PlaceOf(Field pair)
    {
        IReadOnlyList<Field> numbers = pair.Items(3);
        if (numbers.Count < 2)
            throw pair.Error("must be [latitude, longitude].");
        return new LatLon(numbers[0].Number(-90, 90), numbers[1].Number(-180, 180));
    }

    private static FenceKind KindOf(Field fence) => fence["inclusion"].Flag() ? FenceKind.KeepIn : FenceKind.KeepOut;

    /// <summary>Old plans have the position apart from the first four.</summary>
    private static Field[] ParametersOf(Field item)
    {
        IReadOnlyList<Field> position = item.Optional("coordinate")?.Items(3) ?? [];
        Field[] all = [.. item["params"].Items(Parameters), .. position];
        if (all.Length != Parameters)
            throw item["params"].Error($"must have {Parameters} numbers, with decimal points.");
        return all;
    }

    private void ReadItems(Field list)
    {
        foreach (Field item in list.Items(DocumentLimits.Values))
        {
            if (item.Optional("complexItemType") is not { } pattern)
                ReadItem(item);
            else if (item.Optional("TransectStyleComplexItem")?.Optional("Items") is { } ofSurvey)
                ReadItems(ofSurvey);
            else
                throw pattern.Error("is a pattern whose waypoints are not in the file. Replace it with waypoints.");
        }
    }

    private void ReadItem(Field item)
    {
        var command = (Command)item["command"].Integer(0, ushort.MaxValue);
        if (!Enum.IsDefined(command))
        {
            leftOut.Add((int)command);
            return;
        }

        if (mission.ReturnsHome)
            throw item.Error("comes after the return to launch, which must be the last move.");
        switch (command)
        {
            case Command.Jump or Command.JumpToTag:
                throw item.Error("is a jump, which would change the order of the stops. Remove it, and ask for laps.");
            case Command.ReturnToLaunch:
                mission.ReturnsHome = true;
                break;
            case Command.Delay or Command.ConditionDelay:
                mission.AddWait(ParametersOf(item)[Seconds].Number(0, TourStop.MaxWaitSeconds));
                break;
            default:
                ReadMove(item, command);
                break;
        }
    }

    private void ReadMove(Field item, Command command)
    {
        Field[] parameters = ParametersOf(item);

        // Null or zeros stand for wherever the vehicle then is.
        LatLon place = default;
        if (!parameters[Latitude].IsNull || !parameters[Longitude].IsNull)
            place = new LatLon(parameters[Latitude].Number(-90, 90), parameters[Longitude].Number(-180, 180));
        if (place != default)
        {
            if (!GlobalFrames.Contains(item["frame"].Integer(0, byte.MaxValue)))
                throw item["frame"].Error("is not one of latitude and longitude.");
            mission.AddStop(MissionBuilder.StopAt(place) with { CompassDegrees = HeadingOf(command, parameters) });
        }

        bool mayWait = command is Command.Waypoint or Command.SplineWaypoint or Command.LoiterTime;
        if (mayWait && !parameters[Seconds].IsNull)
            mission.AddWait(parameters[Seconds].Number(0, TourStop.MaxWaitSeconds));
        if (command is Command.LoiterForever or Command.LoiterTurns)
            mission.Warn("a loiter with no time is taken as a stop with no wait");
    }

    private double? HeadingOf(Command command, Field[] parameters)
    {
        bool meansOtherwise =
            command is Command.LoiterTurns or Command.LoiterTime or Command.LoiterToHeight or Command.SplineWaypoint;
        return !hasHeadings || meansOtherwise || parameters[Heading].IsNull ? null : parameters[Heading].Degrees();
    }

    private void ReadFences(Field geoFence)
    {
        // The first version has one polygon, to stay in.
        if (geoFence.Optional("polygon") is { } only)
        {
            if (CornersOf(only) is { Length: > 0 } corners)
                mission.AddPolygon([corners], FenceKind.KeepIn);
            return;
        }

        foreach (Field fence in geoFence["polygons"].Items(ZoneLimits.Zones))
            mission.AddPolygon([CornersOf(fence["polygon"])], KindOf(fence));
        foreach (Field fence in geoFence["circles"].Items(ZoneLimits.Zones))
        {
            Field circle = fence["circle"];
            double radius = circle["radius"].Number(Fence.MinRadiusMetres, Fence.MaxRadiusMetres);
            mission.AddCircle(PlaceOf(circle["center"]), radius, KindOf(fence));
        }
    }

    private static LatLon[] CornersOf(Field list) => [.. list.Items(ZoneLimits.CornersOfOne + 1).Select(PlaceOf)];
}
