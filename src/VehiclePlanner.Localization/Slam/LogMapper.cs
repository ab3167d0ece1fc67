using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Maps a whole log: tracks it locally, closes its loops, and draws the map from the corrected poses. The first scan
/// is at the origin.
/// </summary>
internal sealed class LogMapper
{
    /// <summary>After more scans than this fit nowhere, the local map is given up and a new one begins.</summary>
    private const int MaxLostInARow = 10;

    /// <summary>The map's border around all that was seen.</summary>
    private const double MarginMetres = 1;

    /// <summary>Of a step that no match supports. It is loose, so that a loop can bend the graph there.</summary>
    private static readonly Matrix3 GuessedStepError = Matrix3.Covariance(sigmaMetres: 0.5, sigmaRadians: 0.3);

    private readonly LocalTracker tracker = new();
    private readonly KeyframeGraph graph = new();
    private readonly List<ScanPlace> scans = [];

    /// <summary>The newest keyframe in the tracker's frame, which loops do not correct.</summary>
    private Pose2 trackedKeyframe;
    private int lostInARow;

    /// <summary>Whether the last scan had too few echoes to be matched.</summary>
    private bool wasBlank;

    /// <summary>Scans that fitted nowhere, and were kept out of the map.</summary>
    public int LostScans { get; private set; }

    public int Loops => graph.Loops;

    /// <summary>The pose of every scan.</summary>
    public IEnumerable<Pose2> Trajectory => scans.Select(PoseOf);

    /// <param name="cloud">The next scan's echoes.</param>
    /// <param name="openSectors">Its beams that brought none.</param>
    /// <param name="odometry">The step since the last one, if the log has it.</param>
    public void Add(Cloud cloud, OpenSector[] openSectors, Pose2? odometry)
    {
        Match? match = tracker.Track(cloud, odometry);
        Pose2 offset = trackedKeyframe.ToLocal(tracker.Pose);
        Matrix3? error = match is { } fit ? JudgeMatched(offset, fit) : JudgeUnmatched(cloud, offset, odometry);
        if (error is { } covariance)
        {
            tracker.Insert(cloud);
            trackedKeyframe = tracker.Pose;
            graph.Add(Keyframe.Keep(cloud, openSectors), offset, covariance);
            offset = default;
        }

        scans.Add(new ScanPlace(graph.Count - 1, offset));
    }

    /// <summary>Settles the poses and draws the map; null if no scan had enough echoes.</summary>
    public OccupancyGrid? Finish(double resolution)
    {
        if (graph.Keyframes.All(keyframe => keyframe.Cloud.Count < ScanMatcher.MinPoints))
            return null;
        graph.Settle();

        EvidenceGrid grid = CreateGrid(resolution);
        MapPainter.Draw(grid, graph, first: 0);
        return grid.Snapshot().Value;
    }

    private Pose2 PoseOf(ScanPlace scan) =>
        scan.Keyframe < 0 ? scan.Offset : graph.Poses[scan.Keyframe].ToParent(scan.Offset);

    /// <returns>The covariance of the offset if the scan is to be a keyframe, and otherwise null.</returns>
    private Matrix3? JudgeMatched(Pose2 offset, in Match match)
    {
        lostInARow = 0;
        wasBlank = false;
        return Keyframe.IsDueAfter(offset) ? match.Covariance.Rotated(-trackedKeyframe.Yaw) : null;
    }

    /// <returns>As <see cref="JudgeMatched"/>.</returns>
    private Matrix3? JudgeUnmatched(Cloud cloud, Pose2 offset, Pose2? odometry)
    {
        // On open ground there is nothing to fit, and odometry places the scan, as it does the first one beyond.
        bool isBlank = cloud.Count < ScanMatcher.MinPoints;
        if (odometry is not null && (isBlank || wasBlank))
        {
            wasBlank = isBlank;
            return !isBlank || Keyframe.IsDueAfter(offset) ? LocalTracker.OdometryError(offset) : null;
        }

        lostInARow++;
        if (graph.Count > 0)
            LostScans++;
        bool needsNewMap = graph.Count == 0 || lostInARow > MaxLostInARow;
        if (!needsNewMap || isBlank)
            return null;

        lostInARow = 0;
        tracker.Restart();
        return GuessedStepError;
    }

    /// <summary>An empty grid that holds every echo, and the open ground around every pose.</summary>
    private EvidenceGrid CreateGrid(double resolution)
    {
        Point2 min = graph.Poses[0].Position;
        Point2 max = min;
        foreach (Point2 point in PointsToMap())
        {
            min = new Point2(Math.Min(min.X, point.X), Math.Min(min.Y, point.Y));
            max = new Point2(Math.Max(max.X, point.X), Math.Max(max.Y, point.Y));
        }

        var corner = new Point2(Math.Floor(min.X) - MarginMetres, Math.Floor(min.Y) - MarginMetres);
        double width = (max.X + MarginMetres - corner.X) / resolution;
        double height = (max.Y + MarginMetres - corner.Y) / resolution;
        bool isWithinLimits = Math.Max(width, height) <= MapLimits.MapSide && width * height <= MapLimits.MapCells;
        if (!isWithinLimits)
        {
            throw new InputException(
                $"The map would have {width:0} x {height:0} cells, which is past the limit. "
                    + "Give a coarser --resolution."
            );
        }

        return new EvidenceGrid(corner, (int)width, (int)height, resolution);
    }

    private IEnumerable<Point2> PointsToMap()
    {
        foreach ((Keyframe keyframe, Pose2 pose) in graph.Keyframes.Zip(graph.Poses))
        {
            double reach = MapPainter.OpenReachOf(keyframe);
            yield return pose.Position - new Point2(reach, reach);
            yield return pose.Position + new Point2(reach, reach);
            for (int echo = 0; echo < keyframe.Cloud.Count; echo++)
                yield return pose.ToParent(keyframe.Cloud.Echoes[echo].Point);
        }
    }

    /// <summary>Where a scan was taken, seen from the keyframe before it, so that it moves with the graph.</summary>
    /// <param name="Keyframe">Negative before the first.</param>
    /// <param name="Offset">From that keyframe, or else from the origin.</param>
    private readonly record struct ScanPlace(int Keyframe, Pose2 Offset);
}
