using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// A roadmap as the graph that is searched: its links with their present costs, and one query's start and goal.
/// </summary>
internal sealed class RoadmapGraph
{
    /// <summary>The most nodes that the start or the goal is joined to.</summary>
    public const int MaxAttachments = PlannerLimits.Neighbors + 1;

    private const int LinksPerCheck = 16;
    private const int WorkPerObstacleCheck = 16;

    private readonly Roadmap roadmap;
    private readonly (int Forward, int Backward)[] arcsOfLink;
    private readonly long[] exposures;
    private ExposureField? field;

    // How many of the exposures are those of the present field.
    private int linksIntegrated;

    // Whether the graph has the present field's costs, with no link closed by an obstacle.
    private bool isCurrent;

    public RoadmapGraph(Roadmap roadmap)
    {
        this.roadmap = roadmap;

        // Each node has room for its links, an arc to the start and an arc to the goal.
        int[] room = new int[roadmap.Nodes.Length + 2];
        Array.Fill(room, 2);
        room[Start] = MaxAttachments;
        room[Goal] = MaxAttachments;
        foreach ((int a, int b) in roadmap.Links)
        {
            room[a]++;
            room[b]++;
        }

        Graph = new CostGraph(room);
        arcsOfLink = new (int, int)[roadmap.Links.Length];
        exposures = new long[roadmap.Links.Length];
        for (int link = 0; link < arcsOfLink.Length; link++)
        {
            (int a, int b) = roadmap.Links[link];
            int forward = Graph.Add(a, b, 0, 0);
            int backward = Graph.Add(b, a, 0, 0);
            arcsOfLink[link] = (forward, backward);
        }
    }

    public CostGraph Graph { get; }

    public int Start => roadmap.Nodes.Length;

    public int Goal => roadmap.Nodes.Length + 1;

    /// <summary>
    /// Brings the links' costs up to date. Exposure is kept while the threats stay, even from a call that ran out of
    /// time.
    /// </summary>
    /// <returns>False if time ran out.</returns>
    public bool Price(ExposureField exposure, ObstacleSet obstacles, Deadline deadline)
    {
        if (exposure != field)
        {
            field = exposure;
            linksIntegrated = 0;
            isCurrent = false;
        }

        if (isCurrent && obstacles.Count == 0)
            return true;
        isCurrent = false;
        if (!exposure.Prepare(deadline))
            return false;

        Point2[] nodes = roadmap.Nodes;
        (int A, int B)[] links = roadmap.Links;
        long[] primary = Graph.Primary;
        long[] secondary = Graph.Secondary;
        int obstacleWork = obstacles.Count > 0 ? WorkPerObstacleCheck : 0;
        int work = LinksPerCheck * (exposure.WorkPerSegment + obstacleWork);
        for (int link = 0; link < links.Length; link++)
        {
            if (link % LinksPerCheck == 0 && deadline.IsOverAfter(work))
                return false;
            Point2 a = nodes[links[link].A];
            Point2 b = nodes[links[link].B];
            if (link == linksIntegrated)
            {
                exposures[link] = Units.OfExposure(exposure.Along(a, b));
                linksIntegrated++;
            }

            bool usable = exposures[link] < CostGraph.Infinite && obstacles.IsClear(a, b, roadmap.Radius);
            long distanceCost = usable ? Units.OfDistance(a.DistanceTo(b)) : CostGraph.Infinite;
            long exposureCost = usable ? exposures[link] : CostGraph.Infinite;
            (int forward, int backward) = arcsOfLink[link];
            primary[forward] = distanceCost;
            primary[backward] = distanceCost;
            secondary[forward] = exposureCost;
            secondary[backward] = exposureCost;
        }

        isCurrent = obstacles.Count == 0;
        return true;
    }

    /// <summary>Removes the arcs of the start and the goal. At a roadmap node they are the last ones added.</summary>
    public void DetachEnds()
    {
        for (int end = Start; end <= Goal; end++)
        {
            foreach (int node in Graph.Head.AsSpan(Graph.First[end]..Graph.End[end]))
            {
                if (node < Start)
                    Graph.End[node]--;
            }

            Graph.End[end] = Graph.First[end];
        }
    }

    /// <summary>Joins the start or the goal to a node, both ways.</summary>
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
}
