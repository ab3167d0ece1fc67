using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>The walls of a finished map. It takes a while to make, and never changes afterwards.</summary>
internal sealed class KnownWalls : Walls
{
    private const int Radius = 3;
    private const int Side = 2 * Radius + 3;

    // A drawn map has its surfaces at the faces of its cells and a surveyed one at their centres, so this splits the difference.
    private const double Depth = 0.2;

    private static readonly (int X, int Y)[] Sides = [(1, 0), (-1, 0), (0, 1), (0, -1)];

    private readonly OccupancyGrid map;

    public KnownWalls(OccupancyGrid map)
        : base(new(SurfaceMap.NoiseOfCells, isLarge: true))
    {
        this.map = map;
        for (int cell = 0; cell < map.Cells.Length; cell++)
        {
            if (!OccupancyGrid.IsSolid(map.Cells[cell]))
                continue;
            (int y, int x) = Math.DivRem(cell, map.Width);
            foreach ((int dx, int dy) in Sides)
            {
                if (!OccupancyGrid.IsSolid(map[x + dx, y + dy]))
                    AddFace(x + dx, y + dy, new(dx, dy));
            }
        }
    }

    protected override bool Blocks(Point2 from, Point2 to)
    {
        for (var walk = new CellWalk(map.ToCells(from), map.ToCells(to)); walk.MoveNext(); )
        {
            if (OccupancyGrid.IsSolid(map[walk.X, walk.Y]))
                return true;
        }

        return false;
    }

    protected override bool IsKnownToBeFree(Point2 point) => map.At(point) == OccupancyGrid.Free;

    /// <summary>A face's normal points to the middle of the open ground that can be reached from it, which evens out the cells' steps.</summary>
    private void AddFace(int openX, int openY, Point2 outward)
    {
        Point2 face = new Point2(openX + 0.5, openY + 0.5) - outward * 0.5;
        Point2 sum = default;
        Span<bool> isQueued = stackalloc bool[Side * Side];
        Span<(int X, int Y)> queue = stackalloc (int, int)[Side * Side];
        (queue[0], isQueued[Side * Side / 2]) = ((0, 0), true);
        bool meetsFreeGround = false;
        for (int next = 0, queued = 1; next < queued; next++)
        {
            (int x, int y) = queue[next];
            Point2 offset = new Point2(x, y) + outward * 0.5;
            if (offset.Length > Radius || OccupancyGrid.IsSolid(map[openX + x, openY + y]))
                continue;
            sum += offset;
            meetsFreeGround |= map[openX + x, openY + y] == OccupancyGrid.Free;
            foreach ((int dx, int dy) in Sides)
            {
                ref bool known = ref isQueued[Side * Side / 2 + (y + dy) * Side + x + dx];
                if (!known)
                    (known, queue[queued++]) = (true, (x + dx, y + dy));
            }
        }

        if (!meetsFreeGround || sum == default)
            return;

        // On a coarse map one face is long enough for several patches.
        Point2 normal = sum * (1 / sum.Length);
        Point2 along = new(-outward.Y, outward.X);
        int patches = (int)Math.Ceiling(map.Resolution / 0.06);
        for (int patch = 0; patch < patches; patch++)
            Surfaces.Add(
                map.FromCells(face + along * ((patch + 0.5) / patches - 0.5) - normal * (Depth / patches)),
                normal.Rotated(map.Origin.Forward)
            );
    }
}
