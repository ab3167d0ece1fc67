using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>A roadmap as the graph that is searched: its links with their present costs, and one query's start and goal.</summary>
internal sealed class RoadmapGraph
{
    /// <summary>The most nodes that the start or the goal is joined to.</summary>
    public const int MostAttachments = PlannerLimits.Neighbors + 1;

    private const int LinksPerCheck = 16;

    private readonly Roadmap roadmap;
    private readonly (int Forward, int Backward)[] arcsOfLink;
    private readonly long[] exposures;
    private ExposureField? field;
    private int linksExposed;
    private bool isCurrent;

    public RoadmapGraph(Roadmap roadmap)
    {
        this.roadmap = roadmap;
        int[] room = new int[roadmap.Nodes.Length + 2];
        Array.Fill(room, 2);
        room[Start] = room[Goal] = MostAttachments;
        foreach ((int a, int b) in roadmap.Links)
        {
            room[a]++;
            room[b]++;
        }

        Graph = new(room);
        arcsOfLink = new (int, int)[roadmap.Links.Length];
        exposures = new long[roadmap.Links.Length];
        for (int link = 0; link < arcsOfLink.Length; link++)
        {
            (int a, int b) = roadmap.Links[link];
            arcsOfLink[link] = (Graph.Add(a, b, 0, 0), Graph.Add(b, a, 0, 0));
        }
    }

    public CostGraph Graph { get; }

    public int Start => roadmap.Nodes.Length;

    public int Goal => roadmap.Nodes.Length + 1;

    /// <summary>Brings the links' costs up to date. Exposure is kept while the threats stay, even from a call that ran out of time.</summary>
    /// <returns>False if time ran out.</returns>
    public bool Price(ExposureField exposure, ObstacleSet obstacles, Deadline deadline)
    {
        if (exposure != field)
            (field, linksExposed, isCurrent) = (exposure, 0, false);
        if (isCurrent && obstacles.Count == 0)
            return true;
        isCurrent = false;
        if (!exposure.Prepare(deadline))
            return false;

        Point2[] nodes = roadmap.Nodes;
        (int A, int B)[] links = roadmap.Links;
        long[] primary = Graph.Primary;
        long[] secondary = Graph.Secondary;
        int work = LinksPerCheck * (exposure.WorkPerSegment + (obstacles.Count > 0 ? 16 : 0));
        for (int link = 0; link < links.Length; link++)
        {
            if (link % LinksPerCheck == 0 && deadline.IsOverAfter(work))
                return false;
            Point2 a = nodes[links[link].A];
            Point2 b = nodes[links[link].B];
            if (link == linksExposed)
                exposures[linksExposed++] = Units.OfExposure(exposure.Along(a, b));
            bool usable = exposures[link] < CostGraph.Infinite && obstacles.IsClear(a, b, roadmap.Radius);
            (int forward, int backward) = arcsOfLink[link];
            primary[forward] = primary[backward] = usable ? Units.OfDistance(a.DistanceTo(b)) : CostGraph.Infinite;
            secondary[forward] = secondary[backward] = usable ? exposures[link] : CostGraph.Infinite;
        }

        isCurrent = obstacles.Count == 0;
        return true;
    }

    public void DetachEnds()
    {
        for (int end = Start; end <= Goal; end++)
        {
            foreach (int node in Graph.Head.AsSpan(Graph.First[end]..Graph.End[end]))
                Graph.End[node] -= node < Start ? 1 : 0;
            Graph.End[end] = Graph.First[end];
        }
    }

    /// <summary>Joins the start or the goal to a node, both ways.</summary>
    /// <returns>False if the way leads through a threat.</returns>
    public bool TryAttach(int end, int node, double distance, double exposure)
    {
        if (Units.OfExposure(exposure) is not (long secondary and < CostGraph.Infinite))
            return false;
        Graph.Add(end, node, Units.OfDistance(distance), secondary);
        Graph.Add(node, end, Units.OfDistance(distance), secondary);
        return true;
    }
}
