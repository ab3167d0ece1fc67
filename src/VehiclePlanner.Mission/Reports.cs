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
}

/// <summary>Something that the vehicle tells the world. Reports never change, so any thread may serialize them.</summary>
internal abstract record Report;

/// <param name="Id">Null if the command's id could not be read.</param>
/// <param name="Refusal">Null if it was accepted.</param>
internal sealed record Reply(string? Id, Refusal? Refusal) : Report
{
    /// <summary>Whether it must wait until what the command changed is on the disk.</summary>
    public bool AwaitsStorage { get; init; }
}

/// <summary>The map in use, ready to plan on.</summary>
internal sealed record Site(ClearanceField Clearance, Roadmap Roadmap, Datum? Datum) : Report
{
    public OccupancyGrid Map => Clearance.Grid;
}

/// <param name="MapId">The map whose frame they were given in; null if the stored ones were lost.</param>
/// <param name="Revision">Rises with every change, across restarts too.</param>
/// <param name="Threats">In force.</param>
internal sealed record ThreatSet(string? MapId, int Revision, Threat[] Threats) : Report
{
    public bool AppliesTo(OccupancyGrid map) => MapId == map.Id || (MapId is not null && Threats.Length == 0);
}

/// <param name="MapId">The map in use.</param>
/// <param name="Job">Null when there is no front.</param>
/// <param name="Plan">Null when a newer request cancelled this one.</param>
internal sealed record FrontReport(string MapId, PlanJob? Job, Plan? Plan) : Report;

/// <summary>The route being followed. Its points are empty when there is none.</summary>
internal sealed record PathReport(string MapId, string? PlanId, int? Option, int Revision, bool Active, double Distance, double Exposure, Point2[] Points) : Report;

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

internal sealed record DeviceReport(string Name, DeviceHealth Health, long Messages, long BadMessages, long Reconnects);

internal readonly record struct Progress(double DistanceDone, double DistanceToGo, double CrossTrack);

internal sealed record StateReport(string Token, Mode Mode, PoseEstimate? Pose, DeviceReport[] Devices, Problem[] Problems) : Report
{
    public PathReport? Following { get; init; }

    public Point2? Goal { get; init; }

    public Progress? Progress { get; init; }

    public GpsFix? Fix { get; init; }

    public int Obstacles { get; init; }
}
