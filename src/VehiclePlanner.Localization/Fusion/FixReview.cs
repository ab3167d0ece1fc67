using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Judges a pose that rests on fixes while the scans have not locked. If they fit some other place well, the datum is
/// in doubt, even if they cannot tell which of several places it is. If they fit nowhere, the site has changed, and
/// the fixes stand. It works in slices and allocates nothing.
/// </summary>
internal sealed class FixReview
{
    /// <summary>A scan with less surface, such as a few drums, fits too many places to speak against a fix.</summary>
    private const double MinSurfaceMetres = 4;

    /// <summary>Neighbouring echoes that are farther apart lie on different things.</summary>
    private const double MaxEchoGapMetres = 0.5;

    /// <summary>Echoes are joined over at least this length, so that their noise does not add up to surface.</summary>
    private const double MinEchoStepMetres = 0.1;

    /// <summary>A place that is only one of several must explain this share of the scan.</summary>
    private const double MinAgreementAmongRivals = 0.8;

    /// <summary>About half a millisecond's worth, since the search for a lock runs beside this one.</summary>
    private const int WorkPerScan = 300_000;

    private const int PlacesAligned = 32;

    // Mostly the scans lock soon, and no review is needed. If they do not, it is repeated.
    private const double FirstPauseSeconds = 0.3;
    private const double PauseSeconds = 2;

    // As far as a datum is commonly off. Here any place that fits better raises a doubt.
    private const double NearMetres = 12;
    private const double NearRadians = 0.3;

    // A place nearer than both of these is the pose's own.
    private const double SamePlaceMetres = 0.2;
    private const double SamePlaceSigmas = 3;

    private readonly WeightedScan scan = new();
    private readonly PlaceSearch places = new(PlacesAligned);
    private Stage stage;
    private double? nextRoundAt;
    private Fit atPose;
    private double samePlaceMetres;

    private enum Stage
    {
        Resting,
        Near,
        Everywhere,
    }

    /// <summary>Whether the scans have had their say since the pose was placed.</summary>
    public bool IsDone { get; private set; }

    /// <summary>From a place where the scans fit clearly better to the pose; null if there is none.</summary>
    public Point2? Miss { get; private set; }

    /// <summary>The pose has been placed anew.</summary>
    public void Restart()
    {
        Settle();
        IsDone = false;
    }

    /// <summary>The scans have locked.</summary>
    public void Settle()
    {
        stage = Stage.Resting;
        nextRoundAt = null;
        IsDone = true;
        Miss = null;
    }

    /// <param name="cloud">The newest scan.</param>
    /// <param name="walls">A finished map.</param>
    /// <param name="pose">By the fixes.</param>
    /// <param name="now">In seconds.</param>
    public void Add(Cloud cloud, Walls walls, in PoseEstimate pose, double now)
    {
        nextRoundAt ??= now + FirstPauseSeconds;
        if (stage != Stage.Resting)
            Search(walls, now);
        else if (SurfaceMetres(cloud) < MinSurfaceMetres)
            IsDone = true;
        else if (now >= nextRoundAt)
            Begin(cloud, walls, pose);
    }

    private static double SurfaceMetres(Cloud cloud)
    {
        double metres = 0;
        Point2 last = cloud.Origin;
        foreach (Echo echo in cloud.Echoes)
        {
            double step = last.DistanceTo(echo.Point);
            if (step < MinEchoStepMetres)
                continue;
            if (step < MaxEchoGapMetres)
                metres += step;
            last = echo.Point;
        }

        return metres;
    }

    private void Begin(Cloud cloud, Walls walls, in PoseEstimate pose)
    {
        scan.Fill(cloud);
        atPose = walls.Assess(scan, new Match(pose.Pose, Information: default, Score: 0));
        samePlaceMetres = Math.Max(SamePlaceMetres, SamePlaceSigmas * pose.PositionSigma);
        places.Begin(walls, scan, new SearchWindow(pose.Pose, NearMetres, pose.HasYaw ? NearRadians : Math.PI));
        stage = Stage.Near;
    }

    private void Search(Walls walls, double now)
    {
        if (!places.Advance(WorkPerScan))
            return;

        Fit best = places.Best;
        bool isGood = best.IsConvincing && (places.IsUnique || best.Agreement >= MinAgreementAmongRivals);
        bool isBetter = isGood && best.IsClearlyBetterThan(atPose);
        if (stage == Stage.Near && !isBetter)
        {
            places.Begin(walls, scan, SearchWindow.Everywhere);
            stage = Stage.Everywhere;
            return;
        }

        // Something new, such as a container, may well look like several far places.
        bool isTelling = stage == Stage.Near || places.IsUnique || atPose.HasConflict;
        Point2 miss = atPose.Pose.Position - best.Pose.Position;
        bool isTurned = Math.Abs(Angles.Wrap(atPose.Pose.Yaw - best.Pose.Yaw)) > NearRadians;
        bool isElsewhere = miss.Length > samePlaceMetres || (isTurned && stage == Stage.Everywhere);
        Miss = isBetter && isTelling && isElsewhere ? miss : null;
        IsDone = true;
        stage = Stage.Resting;
        nextRoundAt = now + PauseSeconds;
    }
}
