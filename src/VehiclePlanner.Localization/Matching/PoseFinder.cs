using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Finds where the vehicle is, a slice for each scan. It looks near a rough pose if there is one, then in its
/// surroundings unless the fit is beyond doubt, and on the whole map if the scan is at odds with the map there.
/// </summary>
internal sealed class PoseFinder
{
    /// <summary>About a millisecond's worth.</summary>
    private const int WorkPerScan = 600_000;

    private const int PlacesAligned = 64;

    /// <summary>The pause between rounds, which leaves the control loop some time.</summary>
    private const double RetrySeconds = 0.3;

    /// <summary>A fit near a rough pose that explains this much is taken without looking farther.</summary>
    private const double SureAgreement = 0.9;

    // The surroundings of a rough pose: as far as a datum or an operator is commonly off.
    private const double WideMetres = 12;
    private const double MinWideRadians = 0.3;

    /// <summary>A window of headings this wide comes from an operator's word, and not from a compass.</summary>
    private const double GuessedRadians = 0.6;

    private readonly WeightedScan scanAtStart = new();
    private readonly NearSearch near = new();
    private readonly PlaceSearch places = new(PlacesAligned);
    private readonly Probation probation = new();
    private Stage stage;
    private SearchWindow window;
    private Pose2 odometryAtStart;
    private double nextRoundAt;

    private enum Stage
    {
        Resting,
        Near,
        Wide,

        /// <summary>Farther still, at any heading.</summary>
        Around,
        Whole,
        Probation,
    }

    public void Restart(double notBefore)
    {
        stage = Stage.Resting;
        nextRoundAt = notBefore;
    }

    /// <param name="scan">The newest. A round of searches uses only the one that it began with.</param>
    /// <param name="walls">The map.</param>
    /// <param name="rough">Where the vehicle is thought to be, which may be everywhere.</param>
    /// <param name="odometry">The motion so far, in a frame that never jumps.</param>
    /// <param name="now">In seconds.</param>
    public Finding? Add(WeightedScan scan, Walls walls, in SearchWindow rough, Pose2 odometry, double now)
    {
        // A first fix makes a search of the whole map needless.
        if (stage != Stage.Resting && rough.IsEverywhere != window.IsEverywhere)
            Restart(now);
        if (stage == Stage.Resting)
        {
            if (now < nextRoundAt || scan.Count < ScanMatcher.MinPoints || walls.Surfaces.IsEmpty)
                return null;
            BeginRound(scan, walls, rough, odometry);
        }

        nextRoundAt = now + RetrySeconds;
        return stage switch
        {
            Stage.Near => SearchNear(walls, odometry),
            Stage.Wide or Stage.Around or Stage.Whole => SearchFar(walls, odometry, now),
            Stage.Probation => Verify(scan, walls, odometry, now),
            _ => null,
        };
    }

    private void BeginRound(WeightedScan scan, Walls walls, in SearchWindow rough, Pose2 odometry)
    {
        scanAtStart.CopyFrom(scan);
        odometryAtStart = odometry;
        window = rough;
        if (!window.IsEverywhere)
        {
            near.Begin(scanAtStart, walls, window);
            stage = Stage.Near;
        }
        else if (walls.Nearness is not null)
        {
            BeginFar(Stage.Whole, walls, window);
        }
    }

    private void BeginFar(Stage next, Walls walls, in SearchWindow within)
    {
        places.Begin(walls, scanAtStart, within);
        stage = next;
    }

    private Finding? SearchNear(Walls walls, Pose2 odometry)
    {
        if (!near.Advance(scanAtStart, walls))
            return null;
        bool isSure = near.IsAcceptable && near.Best.Agreement >= SureAgreement;
        if (isSure || walls.Nearness is null)
            return SettleForNear(odometry);
        BeginFar(
            Stage.Wide,
            walls,
            new SearchWindow(window.Centre, WideMetres, Math.Max(window.Radians, MinWideRadians))
        );
        return null;
    }

    private Finding? SearchFar(Walls walls, Pose2 odometry, double now)
    {
        if (!places.Advance(WorkPerScan))
            return null;

        Fit best = places.Best;
        bool beatsNear = window.IsEverywhere || best.IsClearlyBetterThan(near.Best);

        // Whoever was metres wrong about the place may be wrong about the heading, and a yard looks alike both ways.
        bool isFarOff = beatsNear ? best.IsConvincing : near.IsAcceptable && !near.IsClose(near.Best);
        if (stage == Stage.Wide && isFarOff && window.Radians is >= GuessedRadians and < Math.PI)
        {
            BeginFar(Stage.Around, walls, new SearchWindow(window.Centre, 2 * WideMetres, Math.PI));
            return null;
        }

        if (best.IsConvincing && beatsNear && places.IsUnique)
        {
            probation.Begin(places, odometryAtStart, now);
            stage = Stage.Probation;
            return null;
        }

        // If other places are better but none stands out, the vehicle waits.
        if (window.IsEverywhere || (best.IsConvincing && beatsNear))
        {
            stage = Stage.Resting;
            return null;
        }

        near.Consult(places);
        if (stage == Stage.Whole || !near.IsAtOddsWithMap)
            return SettleForNear(odometry);
        BeginFar(Stage.Whole, walls, SearchWindow.Everywhere);
        return null;
    }

    private Finding? SettleForNear(Pose2 odometry)
    {
        stage = Stage.Resting;
        if (!near.IsAcceptable)
            return null;
        return new Finding(near.Best, odometryAtStart.ToLocal(odometry), window.Metres);
    }

    private Finding? Verify(WeightedScan scan, Walls walls, Pose2 odometry, double now)
    {
        if (!probation.Add(scan, walls, odometry, now))
            return null;
        stage = Stage.Resting;
        return probation.IsPassed ? new Finding(probation.Fit, Motion: default, double.PositiveInfinity) : null;
    }
}
