using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Maps a whole log: tracks it locally, closes its loops, and draws the map from the corrected poses. The first scan is at the origin.
/// </summary>
internal sealed class LogMapper
{
    private const double KeyframeMetres = 0.2;
    private const double KeyframeRadians = 0.15;
    private const int LoopEvery = 4;
    private const int MostLostInARow = 10;

    private static readonly Matrix3 StepFloor = Matrix3.Covariance(0.005, 0.002);
    private static readonly Matrix3 Guessed = Matrix3.Covariance(0.5, 0.3);

    private readonly LocalTracker tracker = new();
    private readonly PoseGraph graph = new();
    private readonly List<Cloud> clouds = [];
    private readonly List<(int Keyframe, Pose2 Offset)> scans = [];
    private readonly LoopCloser closer;
    private Pose2 trackedKeyframe;
    private int lostInARow;

    public LogMapper() => closer = new(graph, clouds);

    /// <summary>Scans that fitted nowhere, and were kept out of the map.</summary>
    public int LostScans { get; private set; }

    public int Loops => graph.Constraints.Count(constraint => constraint.IsLoop);

    public IEnumerable<Pose2> Trajectory =>
        scans.Select(scan => scan.Keyframe < 0 ? scan.Offset : graph.Poses[scan.Keyframe].ToParent(scan.Offset));

    /// <param name="cloud">The next scan.</param>
    /// <param name="odometry">The step since the last one, if the log has it.</param>
    public void Add(Cloud cloud, Pose2? odometry)
    {
        Match? match = tracker.Track(cloud, odometry);
        lostInARow = match is null ? lostInARow + 1 : 0;
        Pose2 offset = trackedKeyframe.ToLocal(tracker.Pose);
        bool startsAfresh =
            match is null
            && cloud.Count >= ScanMatcher.LeastPoints
            && (clouds.Count == 0 || lostInARow > MostLostInARow);
        LostScans += match is null && clouds.Count > 0 ? 1 : 0;
        if (startsAfresh)
            tracker.Restart();
        if (
            startsAfresh
            || (
                match is not null && (offset.Position.Length > KeyframeMetres || Math.Abs(offset.Yaw) > KeyframeRadians)
            )
        )
        {
            AddKeyframe(
                cloud,
                offset,
                match is { } fit ? fit.Covariance.Turned(-trackedKeyframe.Yaw) + StepFloor : Guessed
            );
            (offset, lostInARow) = (default, 0);
        }

        scans.Add((clouds.Count - 1, offset));
    }

    /// <summary>Settles the poses and draws the map; null if no scan had enough echoes.</summary>
    public OccupancyGrid? Finish(double resolution)
    {
        if (clouds.Count == 0)
            return null;
        graph.Optimize(20);
        IEnumerable<Point2> points = clouds
            .SelectMany(
                (cloud, keyframe) => cloud.Echoes.ToArray().Select(echo => graph.Poses[keyframe].ToParent(echo.Point))
            )
            .Concat(graph.Poses.Select(pose => pose.Position));
        var corner = new Point2(
            Math.Floor(points.Min(point => point.X)) - 1,
            Math.Floor(points.Min(point => point.Y)) - 1
        );
        double width = (points.Max(point => point.X) + 1 - corner.X) / resolution;
        double height = (points.Max(point => point.Y) + 1 - corner.Y) / resolution;
        if (!(Math.Max(width, height) <= MapLimits.MapSide && width * height <= MapLimits.MapCells))
            throw new InputException(
                $"The map would have {width:0} x {height:0} cells, which is past the limit. Give a coarser --resolution."
            );

        var grid = new EvidenceGrid(corner, (int)width, (int)height, resolution);
        for (int keyframe = 0; keyframe < clouds.Count; keyframe++)
        {
            grid.Insert(clouds[keyframe], graph.Poses[keyframe]);
            grid.ClearAround(graph.Poses[keyframe].Position, Husky.Width / 2);
        }

        return grid.Snapshot().Value;
    }

    private void AddKeyframe(Cloud cloud, Pose2 offset, in Matrix3 covariance)
    {
        tracker.Insert(cloud);
        trackedKeyframe = tracker.Pose;
        clouds.Add(new Cloud(cloud.Count).CopyFrom(cloud));
        graph.Add(clouds.Count == 1 ? offset : graph.Poses[^1].ToParent(offset));
        if (clouds.Count > 1)
            graph.Add(new Constraint(clouds.Count - 2, clouds.Count - 1, offset, covariance.Inverse, IsLoop: false));
        if (clouds.Count % LoopEvery == 0)
            closer.TryClosing();
    }
}
