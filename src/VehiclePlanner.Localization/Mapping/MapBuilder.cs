using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// The half of live mapping that runs off the control loop. It ties keyframes into a graph and closes its loops as
/// <see cref="LogMapper"/> does, draws the map, and says how the vehicle's pose must follow.
/// </summary>
internal sealed class MapBuilder(MappingSettings settings, Point2 corner)
{
    /// <summary>The vehicle gets new walls of this many keyframes, whenever it has added as many again.</summary>
    private const int KeyframesInWalls = 30;

    /// <summary>A vehicle that searches for itself gets the keyframes this near.</summary>
    private const double NearbyMetres = 4;

    /// <summary>The vehicle's pose is left alone while it is this near to the graph's.</summary>
    private const double MaxUncorrectedMetres = 0.05;

    /// <summary>Turns a difference in yaw into the distance that it moves an echo.</summary>
    private const double TypicalRangeMetres = 5;

    // Drawing all again is slow. After a small bend it waits until the map has grown by a share.
    private const double SmallBendMetres = 0.1;
    private const double LargeBendMetres = 0.4;
    private const double GrowthBetweenRedraws = 0.1;

    private static readonly Matrix3 RtkError = Matrix3.Covariance(sigmaMetres: 0.04, sigmaRadians: 0.02);

    private readonly LocalTracker tracker = new();
    private readonly KeyframeGraph graph = new();
    private readonly EvidenceGrid grid = new(corner, settings.CellsPerSide, settings.CellsPerSide, settings.Resolution);

    /// <summary>For each keyframe, in its own frame.</summary>
    private readonly List<SurveySums> surveys = [];

    /// <summary>Where each keyframe was when it went into the grid.</summary>
    private readonly List<Pose2> drawnPoses = [];

    /// <summary>The newest keyframe, as the localizer has it.</summary>
    private Pose2 livePose;
    private int countAtRevision;
    private int countAtRedraw;

    public MapResult Build(MapJob job)
    {
        foreach (LiveKeyframe keyframe in job.Keyframes)
            Add(keyframe);
        if (job.IsLast)
            graph.Settle();

        Lazy<OccupancyGrid>? map = job.IsLast || job.WantsView ? Draw(isExact: job.IsLast) : null;
        bool needsRevision =
            job.IsLast
            || job.WantsWallsAround is not null
            || graph.Count - countAtRevision >= KeyframesInWalls
            || Separation(livePose, graph.Poses[^1]) > MaxUncorrectedMetres;
        return new MapResult(job, map, needsRevision ? Revise(job.WantsWallsAround) : null);
    }

    private static double Separation(Pose2 a, Pose2 b) =>
        a.Position.DistanceTo(b.Position) + TypicalRangeMetres * Math.Abs(Angles.Wrap(a.Yaw - b.Yaw));

    private static Pose2 Inverse(Pose2 pose) => pose.ToLocal(default(Pose2));

    private void Add(LiveKeyframe keyframe)
    {
        if (graph.Count == 0)
        {
            graph.Add(keyframe.Scan, keyframe.Pose, covariance: default);
        }
        else
        {
            Pose2 before = tracker.Pose;
            Matrix3 covariance = tracker.Follow(keyframe.Scan.Cloud, livePose.ToLocal(keyframe.Pose));
            graph.Add(keyframe.Scan, before.ToLocal(tracker.Pose), covariance.Rotated(-before.Yaw));
            if (keyframe.RtkPose is { } rtkPose)
                graph.AnchorNewest(rtkPose, RtkError);
        }

        tracker.Insert(keyframe.Scan.Cloud);
        surveys.Add(keyframe.Survey.ToParentOf(Inverse(keyframe.Pose)));
        livePose = keyframe.Pose;
    }

    private Lazy<OccupancyGrid> Draw(bool isExact)
    {
        if (isExact || IsDrawingOutdated())
        {
            grid.Clear();
            drawnPoses.Clear();
            countAtRedraw = graph.Count;
        }

        MapPainter.Draw(grid, graph, first: drawnPoses.Count);
        drawnPoses.AddRange(graph.Poses.Skip(drawnPoses.Count));
        return grid.Snapshot();
    }

    private bool IsDrawingOutdated()
    {
        double bend = drawnPoses.Zip(graph.Poses, Separation).DefaultIfEmpty().Max();
        bool hasGrown = graph.Count > countAtRedraw * (1 + GrowthBetweenRedraws);
        return bend > (hasGrown ? SmallBendMetres : LargeBendMetres);
    }

    private MapRevision Revise(Point2? searchedAround)
    {
        Pose2 correction = graph.Poses[^1].ToParent(Inverse(livePose));
        livePose = graph.Poses[^1];
        countAtRevision = graph.Count;

        Point2 centre = searchedAround is { } point ? correction.ToParent(point) : livePose.Position;
        var walls = new GrowingMap(centre);
        IEnumerable<int> all = Enumerable.Range(0, graph.Count);
        foreach (int keyframe in searchedAround is null ? all.TakeLast(KeyframesInWalls) : SpreadAround(centre))
            walls.Insert(graph.Keyframes[keyframe].Cloud, graph.Poses[keyframe]);

        SurveySums survey = default;
        foreach (int keyframe in all)
            survey += surveys[keyframe].ToParentOf(graph.Poses[keyframe]);
        return new MapRevision(correction, walls, survey);
    }

    /// <summary>Some of the keyframes near a point, or else the nearest.</summary>
    private IEnumerable<int> SpreadAround(Point2 centre)
    {
        double DistanceOf(int keyframe) => graph.Poses[keyframe].Position.DistanceTo(centre);

        int[] byDistance = [.. Enumerable.Range(0, graph.Count).OrderBy(DistanceOf)];
        int nearby = byDistance.Count(keyframe => DistanceOf(keyframe) < NearbyMetres);
        int stride = Math.Max(nearby / KeyframesInWalls, 1);
        return byDistance.Where((_, rank) => rank % stride == 0).Take(2 * KeyframesInWalls);
    }
}
