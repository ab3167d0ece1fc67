using VehiclePlanner.Core;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>Where the control loop's results go. No call may wait.</summary>
internal interface IMissionOutput
{
    void Publish(Report report);

    /// <summary>Hands a job to the planner, which drops whatever it was doing. Null only cancels.</summary>
    void Plan(PlanJob? job);

    /// <summary>Sets the wheels, for a moment.</summary>
    void Drive(Twist twist, double time);
}

/// <summary>Something that the vehicle tells the world. Reports never change, so any thread may serialize them.</summary>
internal abstract record Report;

/// <param name="Id">Null if the command's id could not be read.</param>
/// <param name="Refusal">Null if it was accepted.</param>
internal sealed record Reply(string? Id, Refusal? Refusal) : Report
{
    /// <summary>What the command changed that must be on the disk before the reply is sent.</summary>
    public StoredItem? Stores { get; init; }

    public bool IsToStop { get; init; }

    public bool IsToRepeat { get; init; }
}

/// <summary>A map and its place on Earth. As a report, it asks for the map to be stored and then planned on.</summary>
/// <param name="Grid">Whoever first asks for it may have to convert it, so the control loop does not.</param>
/// <param name="Datum">Null if it has none.</param>
/// <param name="IsSaved">Whether the vehicle built it, rather than read it from <c>map.file</c>.</param>
internal sealed record GeoMap(Lazy<OccupancyGrid> Grid, Datum? Datum, bool IsSaved) : Report;

/// <summary>A map made ready to plan and to localize on.</summary>
internal sealed record PreparedMap(GeoMap GeoMap, ClearanceField Clearance, Roadmap Roadmap, KnownWalls Walls)
{
    public OccupancyGrid Grid => Clearance.Grid;
}

/// <summary>Which map is in use, if any.</summary>
internal sealed record InfoReport(PreparedMap? Map) : Report;

/// <summary>The map being built, as it stands.</summary>
internal sealed record MapView(Lazy<OccupancyGrid> Map) : Report;

/// <param name="MapId">The map whose frame they were given in; null if the stored ones were lost.</param>
/// <param name="Revision">Rises with every change, across restarts too.</param>
/// <param name="Threats">In force.</param>
internal sealed record ThreatSet(string? MapId, int Revision, Threat[] Threats) : Report
{
    public static ThreatSet Read(Field root) =>
        new(
            root.Optional("mapId") is { } id ? (id.IsText ? id.Text() : "") : null,
            root["revision"].Integer(0, int.MaxValue - 1),
            Threat.ReadAll(root["threats"])
        );

    public bool AppliesTo(OccupancyGrid map) => MapId == map.Id || (MapId is not null && Threats.Length == 0);
}

/// <param name="MapId">The map in use.</param>
/// <param name="Job">Null when there is no front.</param>
/// <param name="Plan">Null when a newer request cancelled this one.</param>
internal sealed record FrontReport(string MapId, PlanJob? Job, Plan? Plan) : Report;

/// <summary>The route being followed. Its points are empty when there is none.</summary>
internal sealed record PathReport(
    string MapId,
    string? PlanId,
    int? Option,
    int Revision,
    bool Active,
    double Distance,
    double Exposure,
    Point2[] Points,
    double[] Speeds
) : Report;

/// <summary>The newest scan and the obstacles, in the map frame.</summary>
internal sealed record ScanView(Point2[] Points, Point2[] Obstacles) : Report;

internal enum Mode
{
    Starting,
    Idle,
    Planning,
    Choosing,
    Executing,
    Holding,
    Arrived,
}

internal enum ProblemLevel
{
    Warning,
    Error,
}

internal sealed record Problem(string Code, ProblemLevel Level, string Message, string Remedy);

internal readonly record struct DeviceReport(
    string Name,
    DeviceHealth Health,
    long Messages,
    long BadMessages,
    long Reconnects
);

internal readonly record struct Progress(
    double DistanceDone,
    double DistanceToGo,
    double CrossTrack,
    double SecondsToGo,
    double ExposureSpent,
    double ExposureToGo,
    double Allowance,
    int Replans
);

internal sealed record StateReport(
    string Token,
    Mode Mode,
    PoseEstimate? Pose,
    DeviceReport[] Devices,
    Problem[] Problems
) : Report
{
    public PathReport? Following { get; init; }

    public Point2? Goal { get; init; }

    public Progress? Progress { get; init; }

    /// <summary>Why the vehicle holds. The cause may since have gone.</summary>
    public Problem? Hold { get; init; }

    public Twist Twist { get; init; }

    public Tracking? Tracking { get; init; }

    public bool IsMapping { get; init; }

    public BaseStatus? Base { get; init; }

    public GpsFix? Fix { get; init; }

    public int Obstacles { get; init; }
}

/// <summary>What the vehicle keeps across restarts.</summary>
internal enum StoredItem
{
    Threats,
    Map,
}
