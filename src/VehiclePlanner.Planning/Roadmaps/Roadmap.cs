using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>A seeded probabilistic roadmap for a disc. The same map and settings always give the same one.</summary>
internal sealed class Roadmap
{
    private const int MaxSamplesPerCorner = 256;
    private const int JitterAttempts = 8;

    // Sizes the list of links. Most neighbours are mutual, so a link mostly serves two nodes.
    private const double LinksPerNeighbor = 0.56;

    private readonly List<(int, int)> links = [];

    public Roadmap(ClearanceField clearance, PlannerSettings settings, ICores? cores = null)
    {
        Clearance = clearance;
        Radius = settings.Radius;
        var space = new FreeSpace(clearance, Radius);
        var passable = new PassableCorners(space);
        (List<Point2> nodes, int[] corners) = Sample(space, passable, settings);
        Spacing = clearance.Grid.Resolution * Math.Sqrt((double)passable.Count / Math.Max(corners.Length, 1));

        Adjacency? joined = null;
        Patches? patches = null;
        (cores ?? OneCore.Instance).RunBoth(
            () => joined = JoinNeighbors(space, CollectionsMarshal.AsSpan(nodes), settings.Neighbors),
            () => patches = new Patches(space, corners, passable.Count)
        );
        new DoorFinder(space, patches!, joined!, nodes, links).OpenDoors(settings.Neighbors);
        Nodes = [.. nodes.Select(clearance.Grid.FromCells)];
    }

    public ClearanceField Clearance { get; }

    /// <summary>The disc's radius: the robot's, plus the clearance margin.</summary>
    public double Radius { get; }

    /// <summary>
    /// In the map frame. Nodes close in number are mostly close on the ground, which keeps a search within the cache.
    /// </summary>
    public Point2[] Nodes { get; }

    /// <summary>Each link is an arc both ways.</summary>
    public ReadOnlySpan<(int A, int B)> Links => CollectionsMarshal.AsSpan(links);

    /// <summary>The side in metres of the square of free ground that each sample stands for.</summary>
    public double Spacing { get; }

    /// <summary>
    /// Two nodes of the largest connected part that lie about as far apart as any; null if there are no nodes.
    /// </summary>
    public (Point2, Point2)? FarApartNodes()
    {
        if (Nodes.Length == 0)
            return null;

        // Union-find, with path halving.
        int[] parent = [.. Enumerable.Range(0, Nodes.Length)];
        int PartOf(int node)
        {
            while (parent[node] != node)
            {
                int grandparent = parent[parent[node]];
                parent[node] = grandparent;
                node = grandparent;
            }

            return node;
        }

        foreach ((int a, int b) in Links)
            parent[PartOf(a)] = PartOf(b);

        IEnumerable<IEnumerable<Point2>> parts = Enumerable.Range(0, Nodes.Length).GroupBy(PartOf, node => Nodes[node]);
        Point2[] largest = [.. parts.MaxBy(part => part.Count())!];
        Point2 first = largest.MaxBy(largest[0].DistanceTo);
        Point2 second = largest.MaxBy(first.DistanceTo);
        return (first, second);
    }

    /// <summary>
    /// One sample from each of equal patches of free ground, which covers it more evenly than independent samples do.
    /// </summary>
    private static (List<Point2> Nodes, int[] Corners) Sample(
        FreeSpace space,
        PassableCorners passable,
        PlannerSettings settings
    )
    {
        var random = new SeededRandom(settings.Seed);
        int[] corners = new int[Math.Min(settings.Nodes, (long)MaxSamplesPerCorner * passable.Count)];
        List<Point2> nodes = new(corners.Length);
        for (int node = 0; node < corners.Length; node++)
        {
            int pick = (int)((node + random.Next()) * passable.Count / corners.Length);
            corners[node] = passable.At(Math.Min(pick, passable.Count - 1));
            nodes.Add(Jitter(space, corners[node], random));
        }

        return (nodes, corners);
    }

    /// <summary>
    /// A random point within half a cell of a corner that can be reached from it, or else the corner.
    /// </summary>
    private static Point2 Jitter(FreeSpace space, int corner, SeededRandom random)
    {
        Point2 exact = space.PointOf(corner);
        for (int attempt = 0; attempt < JitterAttempts; attempt++)
        {
            Point2 near = exact + new Point2(random.Between(-0.5, 0.5), random.Between(-0.5, 0.5));
            if (near != exact && space.IsClear(exact, space.Corners[corner], near, space.SquaredClearance(near)))
                return near;
        }

        return exact;
    }

    private Adjacency JoinNeighbors(FreeSpace space, ReadOnlySpan<Point2> nodes, int neighbors)
    {
        var index = new NodeIndex(nodes);
        double[] squaredReach = new double[nodes.Length];
        double[] squaredClearance = new double[nodes.Length];
        for (int node = 0; node < nodes.Length; node++)
            squaredClearance[node] = space.SquaredClearance(nodes[node]);
        links.Capacity = (int)(nodes.Length * (neighbors * LinksPerNeighbor + 1));
        for (int node = 0; node < nodes.Length; node++)
        {
            Span<int> nearest = index.Nearest(nodes[node], neighbors + 1, out squaredReach[node]);
            foreach (int other in PickUntried(node, nearest, index.SquaredDistances, squaredReach))
            {
                if (space.IsClear(nodes[node], squaredClearance[node], nodes[other], squaredClearance[other]))
                    links.Add((node, other));
            }
        }

        return new Adjacency(nodes.Length, Links);
    }

    /// <summary>
    /// Half of a node's neighbours were tried from their own end, and which is unpredictable, so the rest are picked
    /// out without branching.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Span<int> PickUntried(
        int node,
        Span<int> nearest,
        ReadOnlySpan<double> squaredDistances,
        double[] squaredReach
    )
    {
        int untried = 0;
        for (int index = 0; index < nearest.Length; index++)
        {
            int other = nearest[index];
            nearest[untried] = other;
            bool isLater = other > node;
            bool isBeyondItsReach = squaredDistances[index] > squaredReach[other];
            untried += Unsafe.BitCast<bool, byte>(isLater | isBeyondItsReach);
        }

        return nearest[..untried];
    }
}
