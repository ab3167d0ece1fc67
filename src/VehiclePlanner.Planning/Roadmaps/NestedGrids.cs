using System.Runtime.InteropServices;

namespace VehiclePlanner.Planning;

/// <summary>
/// The pattern of a query's <see cref="LocalNodes"/>, at no particular place or scale: square grids round one centre,
/// each twice as coarse and as wide as the one before. A grid shares the nodes of the finer one inside it. Nodes and
/// links are numbered from the finest grid outward, so a query may use only the first few grids.
/// </summary>
internal sealed class NestedGrids
{
    /// <summary>A grid's columns and rows count from minus this to plus this. It is even.</summary>
    public const int Reach = 12;

    private const int Side = 2 * Reach + 1;

    // With their opposites, a king's moves and a knight's. A route in these directions is at most 2.8 % too long.
    private static readonly (int X, int Y)[] Moves =
    [
        (1, 0),
        (2, 1),
        (1, 1),
        (1, 2),
        (0, 1),
        (-1, 2),
        (-1, 1),
        (-2, 1),
    ];

    private readonly int[] nodeAt;
    private readonly List<Place> places = [];
    private readonly List<(int A, int B)> links = [];

    // How many nodes and links the first so many grids have.
    private readonly List<int> nodeCounts = [0];
    private readonly List<int> linkCounts = [0];

    public NestedGrids(int depth)
    {
        Depth = depth;
        nodeAt = new int[depth * Side * Side];
        for (int grid = 0; grid < depth; grid++)
        {
            AddNodes(grid);
            nodeCounts.Add(places.Count);
            AddLinks(grid);
            linkCounts.Add(links.Count);
        }
    }

    /// <summary>How many grids there are.</summary>
    public int Depth { get; }

    public static bool Contains(int x, int y) => Math.Max(Math.Abs(x), Math.Abs(y)) <= Reach;

    public int NodeCount(int depth) => nodeCounts[depth];

    public ReadOnlySpan<(int A, int B)> Links(int depth) => CollectionsMarshal.AsSpan(links)[..linkCounts[depth]];

    /// <summary>In the finest grid that has the node.</summary>
    public Place PlaceOf(int node) => places[node];

    public int NodeAt(int grid, int x, int y) => nodeAt[Slot(grid, x, y)];

    private static int Slot(int grid, int x, int y) => (grid * Side + y + Reach) * Side + x + Reach;

    private static bool IsInFinerGrid(int grid, int x, int y) => grid > 0 && Contains(2 * x, 2 * y);

    private void AddNodes(int grid)
    {
        for (int y = -Reach; y <= Reach; y++)
        {
            for (int x = -Reach; x <= Reach; x++)
            {
                if (IsInFinerGrid(grid, x, y))
                {
                    nodeAt[Slot(grid, x, y)] = NodeAt(grid - 1, 2 * x, 2 * y);
                    continue;
                }

                nodeAt[Slot(grid, x, y)] = places.Count;
                places.Add(new Place(grid, x, y));
            }
        }
    }

    private void AddLinks(int grid)
    {
        for (int y = -Reach; y <= Reach; y++)
        {
            for (int x = -Reach; x <= Reach; x++)
            {
                foreach ((int dx, int dy) in Moves)
                {
                    bool isCoveredMoreFinely = IsInFinerGrid(grid, x, y) && IsInFinerGrid(grid, x + dx, y + dy);
                    if (Contains(x + dx, y + dy) && !isCoveredMoreFinely)
                        links.Add((NodeAt(grid, x, y), NodeAt(grid, x + dx, y + dy)));
                }
            }
        }
    }

    /// <summary>A column and a row of a grid. Grid 0 is the finest.</summary>
    public readonly record struct Place(int Grid, int X, int Y);
}
