using VehiclePlanner.Core;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>A whole snapshot of the vehicle.</summary>
internal sealed record StateReport(
    string Token,
    Mode Mode,
    PoseEstimate? Pose,
    DeviceReport[] Devices,
    Problem[] Problems
) : Report
{
    public Phase Phase { get; init; }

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

/// <summary>The released schema of <c>state</c> allows no others. A new state gets a <see cref="Phase"/>.</summary>
internal enum Mode
{
    Starting,
    Idle,
    Planning,
    Choosing,

    /// <summary>Only while the path may be followed.</summary>
    Executing,
    Holding,
    Arrived,
}

/// <summary>One for each <see cref="MissionState"/>.</summary>
internal enum Phase
{
    LoadingMap,
    Idle,
    Mapping,
    Searching,
    Choosing,
    AwaitingPath,
    Following,
    Backing,
    Waiting,
    Holding,
    Arrived,
    FindingHeading,
}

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
)
{
    /// <summary>The allowances besides that of exposure. Null if there are none.</summary>
    public CriterionProgress[]? Criteria { get; init; }
}

internal readonly record struct CriterionProgress(string Name, double Spent, double ToGo, double Allowance);
