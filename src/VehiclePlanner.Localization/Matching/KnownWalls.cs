using System.Collections;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>The walls of a finished map. It takes a while to make, and never changes afterwards.</summary>
internal sealed class KnownWalls : Walls
{
    /// <summary>A face's normal comes from the open ground this near, which evens out the cells' steps.</summary>
    private const int NormalRadiusCells = 3;

    // The square around a face that holds that ground, with a border for the neighbours of its outermost cells.
    private const int WindowSide = 2 * NormalRadiusCells + 3;
    private const int WindowCells = WindowSide * WindowSide;
    private const int WindowCentre = WindowCells / 2;

    /// <summary>
    /// How far behind a face its patch lies. A drawn map has its surfaces at the faces of its cells and a surveyed
    /// one at their centres, so this splits the difference.
    /// </summary>
    private const double DepthCells = 0.2;

    /// <summary>On a coarse map one face is long enough for several patches.</summary>
    private const double MaxPatchLengthMetres = 0.06;

    private static readonly (int X, int Y)[] Neighbours = [(1, 0), (-1, 0), (0, 1), (0, -1)];

    private readonly OccupancyGrid map;
    private readonly BitArray isParked;

    public KnownWalls(OccupancyGrid map)
        : base(new SurfaceMap(SurfaceMap.NormalVarianceOfCells, isLarge: true))
    {
        this.map = map;
        isParked = ParkedThings.In(map);
        for (int cell = 0; cell < map.Cells.Length; cell++)
        {
            if (!OccupancyGrid.IsSolid(map.Cells[cell]))
                continue;
            (int y, int x) = Math.DivRem(cell, map.Width);
            foreach ((int dx, int dy) in Neighbours)
            {
                if (!OccupancyGrid.IsSolid(map[x + dx, y + dy]))
                    AddFace(x + dx, y + dy, new Point2(dx, dy));
            }
        }

        Nearness = NearnessField.Of(map, Surfaces.Patches);
    }

    public override NearnessField? Nearness { get; }

    protected override bool Blocks(Point2 from, Point2 to)
    {
        var walk = new CellWalk(map.ToCells(from), map.ToCells(to));
        while (walk.MoveNext())
        {
            if (OccupancyGrid.IsSolid(map[walk.X, walk.Y]) && !isParked[walk.Y * map.Width + walk.X])
                return true;
        }

        return false;
    }

    protected override bool IsKnownToBeFree(Point2 point) => map.At(point) == OccupancyGrid.Free;

    /// <summary>Adds the face between a solid cell and the open one that lies outward of it.</summary>
    private void AddFace(int openX, int openY, Point2 outward)
    {
        if (NormalOfFace(openX, openY, outward) is not { } normal)
            return;

        Point2 middle = new Point2(openX + 0.5, openY + 0.5) - outward * 0.5;
        var along = new Point2(-outward.Y, outward.X);
        int patches = (int)Math.Ceiling(map.Resolution / MaxPatchLengthMetres);
        for (int patch = 0; patch < patches; patch++)
        {
            Point2 onFace = middle + along * ((patch + 0.5) / patches - 0.5);
            Point2 inWall = onFace - normal * (DepthCells / patches);
            Surfaces.Add(map.FromCells(inWall), normal.Rotated(map.Origin.Forward));
        }
    }

    /// <summary>
    /// Points to the middle of the open ground that a flood fill reaches from the face. Null if none of that is known
    /// to be free, since no scanner will see the face from there.
    /// </summary>
    private Point2? NormalOfFace(int openX, int openY, Point2 outward)
    {
        Span<bool> isQueued = stackalloc bool[WindowCells];
        Span<(int X, int Y)> queue = stackalloc (int, int)[WindowCells];
        queue[0] = (0, 0);
        isQueued[WindowCentre] = true;
        int queued = 1;

        Point2 offsetSum = default;
        bool meetsFreeGround = false;
        for (int next = 0; next < queued; next++)
        {
            (int x, int y) = queue[next];
            Point2 offset = new Point2(x, y) + outward * 0.5;
            if (offset.Length > NormalRadiusCells || OccupancyGrid.IsSolid(map[openX + x, openY + y]))
                continue;
            offsetSum += offset;
            meetsFreeGround |= map[openX + x, openY + y] == OccupancyGrid.Free;
            foreach ((int dx, int dy) in Neighbours)
            {
                int neighbour = WindowCentre + (y + dy) * WindowSide + x + dx;
                if (isQueued[neighbour])
                    continue;
                isQueued[neighbour] = true;
                queue[queued] = (x + dx, y + dy);
                queued++;
            }
        }

        if (!meetsFreeGround || offsetSum == default)
            return null;
        return offsetSum * (1 / offsetSum.Length);
    }
}
