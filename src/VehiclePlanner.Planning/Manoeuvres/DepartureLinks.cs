using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// Joins the start to the roadmap by way of its departures. Each arc has the true costs of its manoeuvre, so the sweep
/// needs no headings.
/// </summary>
internal sealed class DepartureLinks(Roadmap roadmap, NodeIndex index, LocalNodes localNodes, RoadmapGraph graph)
{
    private const int NodesPerDeparture = (RoadmapGraph.MaxAttachments - 1) / DepartureFinder.MaxDepartures;
    private const int MaxNodesTried = 512;
    private const int WorkPerLink = 64;

    // From a narrow place a link must lead on ahead, and be long enough to have a direction.
    private const double MaxBendRadians = 20 * Angles.Degree;
    private const double MinAheadMetres = 0.3;

    /// <summary>For each node, the shortest way to it.</summary>
    private readonly Dictionary<int, Link> links = new(
        RoadmapGraph.MaxAttachments + DepartureFinder.MaxDepartures * LocalNodes.MaxAttachments
    );

    /// <summary>Which departure the arc from the start to this node stands for.</summary>
    public int DepartureTo(int node) => links[node].Departure;

    /// <returns>False if time ran out.</returns>
    public bool TryAttach(Departure[] departures, in PlanRequest request, Deadline deadline)
    {
        links.Clear();
        for (int number = 0; number < departures.Length; number++)
        {
            Departure departure = departures[number];
            var manoeuvre = new Link(number, departure.Length, departure.ExposureIn(request.Exposure));
            TryLink(departure, manoeuvre, graph.Goal, request);
            if (departure.Kind == DepartureEnd.AtTheGoal)
                continue;

            Point2 end = departure.End.Position;
            if (
                !TryLinkSome(departure, manoeuvre, localNodes.Around(end), LocalNodes.MaxAttachments, request, deadline)
            )
                return false;
            ReadOnlySpan<int> nearest = index.NearestFirst(end, MaxNodesTried);
            if (!TryLinkSome(departure, manoeuvre, nearest, NodesPerDeparture, request, deadline))
                return false;
        }

        foreach ((int node, Link link) in links)
            graph.TryAttach(graph.Start, node, link.Distance, link.Exposure);
        return true;
    }

    private static bool LeadsOnAhead(Pose2 from, Point2 to)
    {
        Point2 ahead = from.ToLocal(to);
        return ahead.X >= MinAheadMetres && Math.Abs(ahead.Bearing) <= MaxBendRadians;
    }

    /// <summary>Links a departure to the first so many of these nodes that it can reach.</summary>
    /// <returns>False if time ran out.</returns>
    private bool TryLinkSome(
        Departure departure,
        Link manoeuvre,
        ReadOnlySpan<int> nodes,
        int wanted,
        in PlanRequest request,
        Deadline deadline
    )
    {
        int linked = 0;
        foreach (int node in nodes)
        {
            if (deadline.IsOverAfter(WorkPerLink + request.Exposure.WorkPerSegment))
                return false;
            if (TryLink(departure, manoeuvre, node, request))
                linked++;
            if (linked == wanted)
                break;
        }

        return true;
    }

    private bool TryLink(Departure departure, Link manoeuvre, int node, in PlanRequest request)
    {
        Point2 from = departure.End.Position;
        Point2 to = node == graph.Goal ? request.Goal : localNodes.PositionOf(node);
        if (departure.Kind == DepartureEnd.LinedUp && !LeadsOnAhead(departure.End, to))
            return false;
        var around = new Surroundings(roadmap.Clearance, request.Obstacles);
        if (departure.Kind != DepartureEnd.AtTheGoal && !around.IsWayOut(from, to, roadmap.Radius))
            return false;

        double distance = manoeuvre.Distance + from.DistanceTo(to);
        if (!links.TryGetValue(node, out Link known) || distance < known.Distance)
            links[node] = new Link(
                manoeuvre.Departure,
                distance,
                manoeuvre.Exposure + request.Exposure.Along(from, to)
            );
        return true;
    }

    private readonly record struct Link(int Departure, double Distance, double Exposure);
}
