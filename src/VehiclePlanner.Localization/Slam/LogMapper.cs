using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Maps a whole log: tracks it locally, closes its loops, and draws the map from the corrected poses. The first scan
/// is at the origin.
/// </summary>
internal sealed class LogMapper
{
    // A scan becomes a keyframe, with a pose of its own in the graph, after this much motion.
    private const double KeyframeMetres = 0.2;
    private const double KeyframeRadians = 0.15;

    /// <summary>Looking for a loop is slow, and neighbouring keyframes would find the same one.</summary>
    private const int KeyframesPerLoopSearch = 4;

    /// <summary>After more scans than this fit nowhere, the local map is given up and a new one begins.</summary>
    private const int MaxLostInARow = 10;

    private const int FinalIterations = 20;

    /// <summary>The map's border around all that was seen.</summary>
    private const double MarginMetres = 1;

    /// <summary>No step between keyframes is known better than this, whatever its match says.</summary>
    private static readonly Matrix3 MinStepError = Matrix3.Covariance(sigmaMetres: 0.005, sigmaRadians: 0.002);

    /// <summary>Of a step that no match supports. It is loose, so that a loop can bend the graph there.</summary>
    private static readonly Matrix3 GuessedStepError = Matrix3.Covariance(sigmaMetres: 0.5, sigmaRadians: 0.3);

    private readonly LocalTracker tracker = new();
    private readonly PoseGraph graph = new();

    /// <summary>The scan at each pose of the graph.</summary>
    private readonly List<Cloud> keyframes = [];
    private readonly List<ScanPlace> scans = [];
    private readonly LoopCloser loopCloser;

    /// <summary>The newest keyframe in the tracker's frame, which loops do not correct.</summary>
    private Pose2 trackedKeyframe;
    private int lostInARow;

    public LogMapper() => loopCloser = new LoopCloser(graph, keyframes);

    /// <summary>Scans that fitted nowhere, and were kept out of the map.</summary>
    public int LostScans { get; private set; }

    public int Loops => graph.Constraints.Count(constraint => constraint.IsLoop);

    /// <summary>The pose of every scan.</summary>
    public IEnumerable<Pose2> Trajectory => scans.Select(PoseOf);

    /// <param name="cloud">The next scan.</param>
    /// <param name="odometry">The step since the last one, if the log has it.</param>
    public void Add(Cloud cloud, Pose2? odometry)
    {
        Match? match = tracker.Track(cloud, odometry);
        Pose2 offset = trackedKeyframe.ToLocal(tracker.Pose);
        if (match is { } fit)
            AddMatched(cloud, offset, fit);
        else
            AddUnmatched(cloud, offset);
    }

    /// <summary>Settles the poses and draws the map; null if no scan had enough echoes.</summary>
    public OccupancyGrid? Finish(double resolution)
    {
        if (keyframes.Count == 0)
            return null;
        graph.Optimize(FinalIterations);

        EvidenceGrid grid = CreateGrid(resolution);
        for (int keyframe = 0; keyframe < keyframes.Count; keyframe++)
        {
            Pose2 pose = graph.Poses[keyframe];
            grid.Insert(keyframes[keyframe], pose);
            grid.ClearAround(pose.Position, Husky.Width / 2);
        }

        return grid.Snapshot().Value;
    }

    private Pose2 PoseOf(ScanPlace scan) =>
        scan.Keyframe < 0 ? scan.Offset : graph.Poses[scan.Keyframe].ToParent(scan.Offset);

    private void AddMatched(Cloud cloud, Pose2 offset, in Match match)
    {
        lostInARow = 0;
        if (offset.Position.Length > KeyframeMetres || Math.Abs(offset.Yaw) > KeyframeRadians)
            AddKeyframe(cloud, offset, match.Covariance.Rotated(-trackedKeyframe.Yaw) + MinStepError);
        else
            RecordScan(offset);
    }

    private void AddUnmatched(Cloud cloud, Pose2 offset)
    {
        lostInARow++;
        if (keyframes.Count > 0)
            LostScans++;

        bool needsNewMap = keyframes.Count == 0 || lostInARow > MaxLostInARow;
        if (!needsNewMap || cloud.Count < ScanMatcher.MinPoints)
        {
            RecordScan(offset);
            return;
        }

        lostInARow = 0;
        tracker.Restart();
        AddKeyframe(cloud, offset, GuessedStepError);
    }

    private void RecordScan(Pose2 offset) => scans.Add(new ScanPlace(keyframes.Count - 1, offset));

    private void AddKeyframe(Cloud cloud, Pose2 offset, in Matrix3 covariance)
    {
        tracker.Insert(cloud);
        trackedKeyframe = tracker.Pose;
        keyframes.Add(new Cloud(cloud.Count).CopyFrom(cloud));
        RecordScan(offset: default);

        int newest = keyframes.Count - 1;
        if (newest == 0)
        {
            graph.Add(offset);
            return;
        }

        graph.Add(graph.Poses[^1].ToParent(offset));
        graph.Add(new Constraint(newest - 1, newest, offset, covariance.Inverse, IsLoop: false));
        if (keyframes.Count % KeyframesPerLoopSearch == 0)
            loopCloser.TryClosing();
    }

    /// <summary>An empty grid that holds every pose and every echo.</summary>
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
        for (int keyframe = 0; keyframe < keyframes.Count; keyframe++)
        {
            Pose2 pose = graph.Poses[keyframe];
            yield return pose.Position;
            for (int echo = 0; echo < keyframes[keyframe].Count; echo++)
                yield return pose.ToParent(keyframes[keyframe].Echoes[echo].Point);
        }
    }

    /// <summary>Where a scan was taken, seen from the keyframe before it, so that it moves with the graph.</summary>
    /// <param name="Keyframe">Negative before the first.</param>
    /// <param name="Offset">From that keyframe, or else from the origin.</param>
    private readonly record struct ScanPlace(int Keyframe, Pose2 Offset);
}
