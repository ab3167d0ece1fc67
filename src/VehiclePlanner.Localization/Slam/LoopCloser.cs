using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>Notices when the newest keyframe is at a place seen long before, and ties the two in the graph.</summary>
internal sealed class LoopCloser(PoseGraph graph, List<Keyframe> keyframes)
{
    /// <summary>The tracker already ties a keyframe to about this many before it, so they make no loop.</summary>
    private const int RecentKeyframes = 50;

    /// <summary>The map of an old place is built from this many keyframes to each side of it.</summary>
    private const int SubmapKeyframes = 15;

    /// <summary>How many earlier passes by a place are tried each time, since a search is slow.</summary>
    private const int MaxPasses = 2;

    /// <summary>Keyframes this near, besides the drift between them, see much the same.</summary>
    private const double OverlapMetres = 3;

    /// <summary>In choosing the most similar view, a difference in heading counts as this much distance.</summary>
    private const double ViewMetresPerRadian = 0.5;

    /// <summary>In choosing a further pass, a metre of distance costs as much as this many of travel gain.</summary>
    private const double DistancePenalty = 3;

    // The drift to allow for between two keyframes: a floor, a part for each metre of travel, and a cap.
    private const double MinDriftMetres = 0.2;
    private const double DriftMetresPerMetre = 0.025;
    private const double MaxDriftMetres = 12;
    private const double MinDriftRadians = 0.03;
    private const double DriftRadiansPerMetre = 0.002;
    private const double MaxDriftRadians = 0.5;

    // The query is this many keyframes, cut to a range and thinned to one echo a cell so that it fits in a cloud.
    private const int QueryKeyframes = 10;
    private const double QueryRangeMetres = 15;
    private const double QueryCellsPerMetre = 8;

    // The wider the search, the likelier a chance fit, and so the higher the score that it must reach.
    private const double WideSearchMetres = 1;
    private const double MinScoreNarrow = 0.35;
    private const double MinScoreWide = 0.45;

    /// <summary>A place is ambiguous if another gets more than this share of its score.</summary>
    private const double MaxRivalShare = 0.85;

    // The query carries the drift between its keyframes. So its match is a loose prior, by this many times the least
    // error of a loop, and only a share of its information counts.
    private const double QueryErrorFactor = 4;
    private const double QueryInformationShare = 0.3;

    /// <summary>An error within three sigmas is small.</summary>
    private const double SmallSquaredSigmas = 9;

    // A loop that the graph misses by more than this is worked in at once, roughly. The rest wait for the end.
    private const double OptimizeSquaredSigmas = 12;
    private const int OptimizeIterations = 3;

    /// <summary>No loop is known better than this, whatever its match says.</summary>
    private static readonly Matrix3 MinLoopError = Matrix3.Covariance(sigmaMetres: 0.015, sigmaRadians: 0.004);

    /// <summary>A loop that bends the map by about this much can do no harm, even if it is false.</summary>
    private static readonly Matrix3 HarmlessError = Matrix3.Covariance(sigmaMetres: 0.1, sigmaRadians: 0.015);

    private readonly SurfaceMap submap = new(SurfaceMap.NormalVarianceOfScans, isLarge: false);
    private readonly PoseSearch search = new();

    /// <summary>A loop that would move the map far waits here for a second one that agrees.</summary>
    private readonly List<Constraint> unconfirmed = [];

    public void TryClosing()
    {
        int newest = graph.Poses.Count - 1;
        double[] travel = graph.TravelFrom(newest);
        List<int> passes = FindPasses(newest, travel);
        unconfirmed.RemoveAll(loop => loop.To < newest - RecentKeyframes);
        if (passes.Count == 0)
            return;

        // The most similar view is the likeliest to match. Of the rest, the least tied to this one has most to tell.
        TryLoop(passes[0], newest, travel[passes[0]]);
        IEnumerable<int> others = passes
            .Skip(1)
            .OrderByDescending(old => travel[old] - DistancePenalty * Distance(old, newest));
        foreach (int old in others.Take(MaxPasses - 1))
            TryLoop(old, newest, travel[old]);
    }

    private static double DriftMetres(double travel) =>
        Math.Min(MinDriftMetres + DriftMetresPerMetre * travel, MaxDriftMetres);

    private static double DriftRadians(double travel) =>
        Math.Min(MinDriftRadians + DriftRadiansPerMetre * travel, MaxDriftRadians);

    private static bool IsSmall(in Matrix3 information, Vector3 error) =>
        (information.Inverse + HarmlessError).Inverse.SquaredSigmas(error) < SmallSquaredSigmas;

    /// <summary>One keyframe from each earlier pass by the newest one's place, the most similar view first.</summary>
    private List<int> FindPasses(int newest, double[] travel)
    {
        List<int> nearby = [];
        for (int old = 0; old < newest - RecentKeyframes; old++)
        {
            if (Distance(old, newest) < OverlapMetres + DriftMetres(travel[old]))
                nearby.Add(old);
        }

        List<int> passes = [];
        foreach (int old in nearby.OrderBy(old => ViewDifference(old, newest)))
        {
            bool isNewPass = passes.TrueForAll(other => Math.Abs(other - old) > 2 * SubmapKeyframes);
            if (isNewPass)
                passes.Add(old);
        }

        return passes;
    }

    private double Distance(int from, int to) => graph.Poses[from].Position.DistanceTo(graph.Poses[to].Position);

    private double ViewDifference(int from, int to)
    {
        double turn = Math.Abs(Angles.Wrap(graph.Poses[from].Yaw - graph.Poses[to].Yaw));
        return Distance(from, to) + turn * ViewMetresPerRadian;
    }

    private void TryLoop(int old, int newest, double travel)
    {
        if (Measure(old, newest, travel) is { } loop)
            Consider(loop);
    }

    /// <summary>Searches for the newest keyframe around an old one. Null if it is not clearly there.</summary>
    private Constraint? Measure(int old, int newest, double travel)
    {
        submap.Clear();
        for (int near = Math.Max(old - SubmapKeyframes, 0); near <= old + SubmapKeyframes; near++)
            submap.Insert(keyframes[near].Cloud, graph.OffsetBetween(old, near));

        double searchMetres = DriftMetres(travel);
        search.Begin(submap, BuildQuery(newest), graph.OffsetBetween(old, newest), searchMetres, DriftRadians(travel));
        search.Advance(int.MaxValue);
        Match found = search.Best;
        double requiredScore = searchMetres > WideSearchMetres ? MinScoreWide : MinScoreNarrow;
        if (found.Score < requiredScore || search.RivalScore > MaxRivalShare * found.Score)
            return null;

        // The keyframe's own scan has the last word.
        Matrix3 prior = (found.Covariance + MinLoopError * QueryErrorFactor).Inverse;
        Match own = ScanMatcher.Align(submap, keyframes[newest].Cloud, found.Pose, prior, SurfaceMap.FineLevel);
        Match combined = own with { Information = own.Information + found.Information * QueryInformationShare };
        return new Constraint(old, newest, own.Pose, (combined.Covariance + MinLoopError).Inverse, IsLoop: true);
    }

    /// <summary>The last few keyframes as one cloud, which is harder to mistake for another place than one.</summary>
    private Cloud BuildQuery(int newest)
    {
        HashSet<(int, int)> takenCells = [];
        var query = new Cloud();
        for (int keyframe = newest; keyframe > newest - QueryKeyframes; keyframe--)
        {
            Pose2 offset = graph.OffsetBetween(newest, keyframe);
            foreach (Echo echo in keyframes[keyframe].Cloud.Echoes)
            {
                if (query.Count == LaserScan.MaxBeams)
                    return query;
                Point2 point = offset.ToParent(echo.Point);
                bool isInRange = point.Length < QueryRangeMetres;
                if (!isInRange)
                    continue;
                int column = (int)Math.Floor(point.X * QueryCellsPerMetre);
                int row = (int)Math.Floor(point.Y * QueryCellsPerMetre);
                bool isFirstInCell = takenCells.Add((column, row));
                if (isFirstInCell)
                    query.Add(new Echo(point, echo.Facing.Rotated(offset.Forward)));
            }
        }

        return query;
    }

    /// <summary>Adds a loop to the graph, unless it would move the map far and no earlier one confirms it.</summary>
    private void Consider(Constraint loop)
    {
        int firstNewConstraint = graph.Constraints.Count;
        Vector3 error = graph.ErrorOf(loop);
        if (!IsSmall(loop.Information, error))
        {
            Constraint? confirmation = unconfirmed.Find(other => other.To < loop.To && Agree(other, loop));
            if (confirmation is null)
            {
                unconfirmed.Add(loop);
                return;
            }

            graph.Add(confirmation);
            unconfirmed.Clear();
        }

        graph.Add(loop);
        if (loop.Information.SquaredSigmas(error) > OptimizeSquaredSigmas)
            graph.Optimize(OptimizeIterations, trustedFrom: firstNewConstraint);
    }

    /// <summary>Whether two loops put the newer keyframe at the same place.</summary>
    private bool Agree(Constraint earlier, Constraint later)
    {
        Pose2 earlierEnd = graph.Poses[earlier.From].ToParent(earlier.Offset);
        Pose2 laterEnd = earlierEnd.ToParent(graph.OffsetBetween(earlier.To, later.To));
        Pose2 impliedOffset = graph.Poses[later.From].ToLocal(laterEnd);
        return IsSmall(later.Information, Vector3.Between(later.Offset, impliedOffset));
    }
}
