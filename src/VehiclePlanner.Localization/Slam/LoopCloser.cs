using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>Notices when the newest keyframe is at a place seen long before, and ties the two together in the graph.</summary>
internal sealed class LoopCloser(PoseGraph graph, List<Cloud> clouds)
{
    private const int Recent = 50;
    private const int Around = 15;
    private const int Queried = 10;
    private const int MostPasses = 2;
    private const double LeastScore = 0.35;
    private const double LeastScoreAfar = 0.45;
    private const double MostRivalShare = 0.85;

    private static readonly Matrix3 Floor = Matrix3.Covariance(0.015, 0.004);

    private readonly SurfaceMap place = new(SurfaceMap.NoiseOfScans, isLarge: false);
    private readonly PoseSearch search = new();

    // A loop that would move the map far waits here for a second one that agrees.
    private readonly List<Constraint> unconfirmed = [];

    public void TryClosing()
    {
        int newest = graph.Poses.Count - 1;
        double[] travel = graph.TravelFrom(newest);
        double Gap(int old) => graph.Poses[old].Position.DistanceTo(graph.Poses[newest].Position);
        double Unlikeness(int old) =>
            Gap(old) + Math.Abs(Angles.Wrap(graph.Poses[old].Yaw - graph.Poses[newest].Yaw)) / 2;

        // One keyframe from each earlier pass; the pass that is least tied to this one has the most to tell.
        List<int> passes = [];
        foreach (
            int old in Enumerable
                .Range(0, Math.Max(newest - Recent, 0))
                .Where(old => Gap(old) < 3 + Drift(travel[old]).Metres)
                .OrderBy(Unlikeness)
        )
        {
            if (passes.TrueForAll(other => Math.Abs(other - old) > 2 * Around))
                passes.Add(old);
        }

        unconfirmed.RemoveAll(loop => loop.To < newest - Recent);
        foreach (
            int old in passes
                .Take(1)
                .Concat(passes.Skip(1).OrderByDescending(old => travel[old] - 3 * Gap(old)))
                .Take(MostPasses)
        )
        {
            if (Measure(old, newest, travel[old]) is { } loop)
                Consider(loop);
        }
    }

    private static (double Metres, double Radians) Drift(double travel) =>
        (Math.Min(0.2 + 0.025 * travel, 12), Math.Min(0.03 + 0.002 * travel, 0.5));

    private Constraint? Measure(int old, int newest, double travel)
    {
        place.Clear();
        for (int near = Math.Max(old - Around, 0); near <= old + Around; near++)
            place.Insert(clouds[near], graph.Poses[old].ToLocal(graph.Poses[near]));
        Cloud query = Gather(newest);
        (double metres, double radians) = Drift(travel);
        search.Begin(place, query, graph.Poses[old].ToLocal(graph.Poses[newest]), metres, radians);
        search.Advance(int.MaxValue);
        Match found = search.Best;
        if (
            found.Score < (metres > 1 ? LeastScoreAfar : LeastScore)
            || search.RivalScore > MostRivalShare * found.Score
        )
            return null;

        // The keyframe's own scan has the last word, since the gathered ones carry the drift between them.
        Match own = ScanMatcher.Align(place, clouds[newest], found.Pose, (found.Covariance + Floor * 4).Inverse, 0);
        return new(
            old,
            newest,
            own.Pose,
            ((own with { Information = own.Information + found.Information * 0.3 }).Covariance + Floor).Inverse,
            IsLoop: true
        );
    }

    /// <summary>The last few keyframes as one cloud, which is harder to mistake for another place than one scan is.</summary>
    private Cloud Gather(int newest)
    {
        HashSet<(int, int)> taken = [];
        var query = new Cloud();
        for (int index = newest; index > newest - Queried; index--)
        {
            Pose2 offset = graph.Poses[newest].ToLocal(graph.Poses[index]);
            foreach (Echo echo in clouds[index].Echoes)
            {
                Point2 point = offset.ToParent(echo.Point);
                if (
                    query.Count < LaserScan.MostBeams
                    && point.Length < 15
                    && taken.Add(((int)Math.Floor(point.X * 8), (int)Math.Floor(point.Y * 8)))
                )
                    query.Add(new(point, echo.Facing.Rotated(offset.Forward)));
            }
        }

        return query;
    }

    private void Consider(Constraint loop)
    {
        int before = graph.Constraints.Count;
        if (!IsSmall(loop.Information, graph.ErrorOf(loop)))
        {
            if (unconfirmed.Find(other => other.To < loop.To && Agree(other, loop)) is not { } second)
            {
                unconfirmed.Add(loop);
                return;
            }

            graph.Add(second);
            unconfirmed.Clear();
        }

        graph.Add(loop);
        if (loop.Information.Weigh(graph.ErrorOf(loop)) > 12)
            graph.Optimize(3, trustedFrom: before);
    }

    /// <summary>Whether two loops put the newer keyframe at the same place.</summary>
    private bool Agree(Constraint earlier, Constraint later)
    {
        Pose2 byEarlier = graph
            .Poses[earlier.From]
            .ToParent(earlier.Offset)
            .ToParent(graph.Poses[earlier.To].ToLocal(graph.Poses[later.To]));
        return IsSmall(later.Information, Vector3.Between(later.Offset, graph.Poses[later.From].ToLocal(byEarlier)));
    }

    private static bool IsSmall(in Matrix3 information, Vector3 error) =>
        (information.Inverse + Matrix3.Covariance(0.1, 0.015)).Inverse.Weigh(error) < 9;
}
