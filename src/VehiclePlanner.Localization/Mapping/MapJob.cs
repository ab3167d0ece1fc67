using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>A scan that the vehicle keeps for its map.</summary>
/// <param name="Scan">What was seen.</param>
/// <param name="Pose">Where the localizer had the vehicle.</param>
/// <param name="Survey">Of the fixes and headings since the last one.</param>
/// <param name="RtkPose">The same pose, if RTK fixes vouched for it. No correction moves this one.</param>
internal sealed record LiveKeyframe(Keyframe Scan, Pose2 Pose, SurveySums Survey, Pose2? RtkPose)
{
    public LiveKeyframe CorrectedBy(Pose2 correction) =>
        this with
        {
            Pose = correction.ToParent(Pose),
            Survey = Survey.ToParentOf(correction),
        };
}

/// <summary>
/// Work on the map being built, for another thread. Its result depends only on the jobs before it, so a replay needs
/// to know no more than when the result came.
/// </summary>
/// <param name="Number">Counts the run's jobs from 1.</param>
/// <param name="Builder">Shared by one map's jobs, of which only one is out at a time.</param>
/// <param name="Keyframes">Those taken since the last job.</param>
internal sealed record MapJob(int Number, Lazy<MapBuilder> Builder, LiveKeyframe[] Keyframes)
{
    public bool WantsView { get; init; }

    /// <summary>Whether the map is to be saved.</summary>
    public bool IsLast { get; init; }

    /// <summary>Where the vehicle is searching for itself, if that is away from the walls that it has.</summary>
    public Point2? WantsWallsAround { get; init; }

    public MapResult Run() => Builder.Value.Build(this);
}

/// <param name="Job">What was asked.</param>
/// <param name="Map">The whole map, if a view or the last was asked for.</param>
/// <param name="Revision">Null while the vehicle can go on as it is.</param>
internal sealed record MapResult(MapJob Job, Lazy<OccupancyGrid>? Map, MapRevision? Revision);

/// <summary>What the vehicle needs in order to go on in a map that has been bent.</summary>
/// <param name="Correction">Takes a pose as the localizer has it to its place on the map, as its parent.</param>
/// <param name="Walls">To match scans to from now on.</param>
/// <param name="Survey">Of all keyframes up to the job's last, at their corrected poses.</param>
internal sealed record MapRevision(Pose2 Correction, GrowingMap Walls, SurveySums Survey);
