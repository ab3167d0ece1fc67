using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// A roadmap as the graph that is searched: its links with their present costs, and what one query adds to them. The
/// roadmap's nodes come first, then room for the query's <see cref="LocalNodes"/>, then its start and its goal.
/// </summary>
internal sealed class RoadmapGraph
{
    /// <summary>The most nodes that the start or the goal is joined to, not counting local ones.</summary>
    public const int MaxAttachments = PlannerLimits.Neighbors + 1;

    // Every node has room for an arc to the start and an arc to the goal.
    private const int Ends = 2;

    private readonly int roadmapNodes;
    private readonly LinkPricer pricer;

    public RoadmapGraph(Roadmap roadmap, NestedGrids grids)
    {
        roadmapNodes = roadmap.Nodes.Length;
        Start = roadmapNodes + grids.NodeCount(grids.Depth);
        Graph = new CostGraph(RoomForArcs(roadmap, grids));
        pricer = new LinkPricer(roadmap, Graph, AddArcs(roadmap.Links));
    }

    public CostGraph Graph { get; }

    public int Start { get; }

    public int Goal => Start + 1;

    /// <summary>Brings the links' costs up to date.</summary>
    /// <returns>False if time ran out.</returns>
    public bool Price(ExposureField exposure, ObstacleSet obstacles, Deadline deadline) =>
        pricer.Price(exposure, obstacles, deadline);

    /// <summary>Removes all that the last query added. At a roadmap node those are the last arcs.</summary>
    public void DetachQuery()
    {
        for (int node = roadmapNodes; node <= Goal; node++)
        {
            for (int arc = Graph.First[node]; arc < Graph.End[node]; arc++)
            {
                int head = Graph.Head[arc];
                Graph.Secondary[arc] = 0;
                if (head >= roadmapNodes)
                    continue;
                Graph.End[head]--;
                Graph.Secondary[Graph.End[head]] = 0;
            }

            Graph.End[node] = Graph.First[node];
        }
    }

    /// <summary>Joins the start, the goal or a local node to another node, both ways.</summary>
    /// <returns>False if the way leads through a threat.</returns>
    public bool TryAttach(int end, int node, double distance, double exposure)
    {
        long secondary = Units.OfExposure(exposure);
        if (secondary >= CostGraph.Infinite)
            return false;
        Graph.Add(end, node, Units.OfDistance(distance), secondary);
        Graph.Add(node, end, Units.OfDistance(distance), secondary);
        return true;
    }

    private int[] RoomForArcs(Roadmap roadmap, NestedGrids grids)
    {
        bool hasLocalNodes = grids.Depth > 0;
        int[] room = new int[Goal + 1];
        Array.Fill(room, hasLocalNodes ? Ends + LocalNodes.MaxRoadmapJoins : Ends);
        int toLocalNodes = hasLocalNodes ? DepartureFinder.MaxDepartures * LocalNodes.MaxAttachments : 0;
        room[Start] = MaxAttachments + toLocalNodes;
        room[Goal] = MaxAttachments + toLocalNodes;
        foreach ((int a, int b) in roadmap.Links)
        {
            room[a]++;
            room[b]++;
        }

        foreach ((int a, int b) in grids.Links(grids.Depth))
        {
            room[roadmapNodes + a]++;
            room[roadmapNodes + b]++;
        }

        return room;
    }

    /// <summary>Their costs are left for the first query to write.</summary>
    private (int Forward, int Backward)[] AddArcs(ReadOnlySpan<(int A, int B)> links)
    {
        (int, int)[] arcsOfLink = GC.AllocateUninitializedArray<(int, int)>(links.Length);
        int[] ends = Graph.End;
        int[] heads = Graph.Head;
        for (int link = 0; link < links.Length; link++)
        {
            (int a, int b) = links[link];
            int forward = ends[a];
            ends[a]++;
            int backward = ends[b];
            ends[b]++;
            heads[forward] = b;
            heads[backward] = a;
            arcsOfLink[link] = (forward, backward);
        }

        return arcsOfLink;
    }
}
