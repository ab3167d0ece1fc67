using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// The half of live mapping that runs in the control loop. It picks the keyframes, and hands them to
/// <see cref="MapBuilder"/> one job at a time. Its work in a tick does not grow with the map.
/// </summary>
internal sealed class LiveMapping
{
    /// <summary>The first scans are all taken, so that a vehicle standing still has a usable map.</summary>
    private const int FirstScans = 10;

    // These bound the memory to about 150 MB, which is enough for two kilometres among buildings.
    private const int MaxKeyframes = 20_000;
    private const int MaxEchoes = 4_000_000;

    /// <summary>While this many wait for the builder, no more are taken.</summary>
    private const int MaxWaitingKeyframes = 1000;

    /// <summary>New walls lack the keyframes taken meanwhile. Only so many are added, to keep a tick short.</summary>
    private const int MaxKeyframesToCatchUp = 3;

    /// <summary>A search this far from where the walls were seen needs other walls.</summary>
    private const double MaxSearchOffsetMetres = 2;

    private readonly MappingSettings settings;
    private readonly Point2 corner;
    private readonly Lazy<MapBuilder> builder;
    private readonly List<LiveKeyframe> waiting = [];
    private MapJob? running;
    private Pose2 lastKeyframe;
    private Point2 wallsSeenFrom;
    private bool wantsOtherWalls;
    private bool isEnding;
    private bool hasEnded;
    private int keyframes;
    private int echoes;

    public LiveMapping(MappingSettings settings, Point2 centre)
    {
        this.settings = settings;
        corner = new Point2(Math.Round(centre.X - settings.Size / 2), Math.Round(centre.Y - settings.Size / 2));
        builder = new Lazy<MapBuilder>(() => new MapBuilder(settings, corner));
        Walls = new GrowingMap(centre);
    }

    public GrowingMap Walls { get; private set; }

    public bool IsEmpty => echoes == 0;

    /// <summary>Whether scans are being left out, for want of memory.</summary>
    public bool IsFull => keyframes >= MaxKeyframes || echoes >= MaxEchoes || waiting.Count >= MaxWaitingKeyframes;

    /// <summary>Whether the map has been asked for, and has not come yet.</summary>
    public bool IsBeingFinished => isEnding && !hasEnded;

    /// <summary>The way from keyframe to keyframe, in metres.</summary>
    public double Travel { get; private set; }

    /// <summary>The survey's sums in the keyframes that the builder has not had.</summary>
    public SurveySums WaitingSurvey => waiting.Aggregate(default(SurveySums), (sum, next) => sum + next.Survey);

    public bool Covers(Point2 point)
    {
        Point2 offset = point - corner;
        return Math.Min(offset.X, offset.Y) >= 0 && Math.Max(offset.X, offset.Y) < settings.Size;
    }

    public bool WantsKeyframeAt(Pose2 pose)
    {
        if (isEnding || IsFull)
            return false;
        return keyframes < FirstScans || Keyframe.IsDueAfter(lastKeyframe.ToLocal(pose));
    }

    public void Add(LiveKeyframe keyframe)
    {
        if (keyframes > 0)
            Travel += lastKeyframe.Position.DistanceTo(keyframe.Pose.Position);
        keyframes++;
        echoes += keyframe.Scan.Cloud.Count;
        lastKeyframe = keyframe.Pose;
        wallsSeenFrom = keyframe.Pose.Position;
        waiting.Add(keyframe);
        Walls.Insert(keyframe.Scan.Cloud, keyframe.Pose);
    }

    /// <summary>The vehicle may have been put down in an older part of the map.</summary>
    public void NoteSearchAt(Point2 position)
    {
        if (position.DistanceTo(wallsSeenFrom) < MaxSearchOffsetMetres)
            return;
        wallsSeenFrom = position;
        wantsOtherWalls = true;
    }

    /// <summary>Takes no more keyframes, and makes the next job the last.</summary>
    public void End() => isEnding = true;

    /// <summary>Null while a job is out, or there is nothing to do.</summary>
    public MapJob? TakeJob(int number, bool wantsView)
    {
        bool hasWork = waiting.Count > 0 || wantsView || wantsOtherWalls || isEnding;
        if (!hasWork || running is not null || keyframes == 0 || hasEnded)
            return null;

        running = new MapJob(number, builder, [.. waiting])
        {
            WantsView = wantsView,
            IsLast = isEnding,
            WantsWallsAround = wantsOtherWalls ? wallsSeenFrom : null,
        };
        waiting.Clear();
        wantsOtherWalls = false;
        return running;
    }

    /// <returns>False if the result is of a map that has been given up.</returns>
    public bool TryAccept(MapResult result)
    {
        if (!ReferenceEquals(result.Job, running))
            return false;
        running = null;
        hasEnded = result.Job.IsLast;
        if (result.Revision is { } revision)
            Follow(revision);
        return true;
    }

    private void Follow(MapRevision revision)
    {
        Walls = revision.Walls;
        lastKeyframe = revision.Correction.ToParent(lastKeyframe);
        wallsSeenFrom = revision.Correction.ToParent(wallsSeenFrom);
        for (int index = 0; index < waiting.Count; index++)
            waiting[index] = waiting[index].CorrectedBy(revision.Correction);
        foreach (LiveKeyframe keyframe in waiting.TakeLast(MaxKeyframesToCatchUp))
            Walls.Insert(keyframe.Scan.Cloud, keyframe.Pose);
    }
}
