using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// An occupancy map in the making. An echo counts for its cell, a beam against the cells it crosses, and each cell
/// once a scan.
/// </summary>
internal sealed partial class EvidenceGrid(Point2 corner, int width, int height, double resolution)
{
    // Evidence that a cell is solid. It is always even, which leaves the lowest bit to say that the cell was seen.
    private const int HitEvidence = 8;
    private const int MissEvidence = -2;
    private const int SeenBit = 1;
    private const int NeverSeen = 0;

    // The bounds let a cell change its mind, and a free one more quickly than a wall.
    private const int MinEvidence = -20;
    private const int MaxEvidence = 100;

    /// <summary>From this on a cell is drawn as occupied.</summary>
    private const int OccupiedEvidence = 4;

    // Matches are judged only by cells that more than one scan has seen alike.
    private const int SurelyFreeEvidence = 2 * MissEvidence;
    private const int SurelySolidEvidence = 2 * HitEvidence;

    // Two echoes are on one surface if they come from neighbouring beams, and it is not seen almost edge on.
    private const double MaxSurfaceGapBeams = 1.5;
    private const double MaxSurfaceSlantRatio = 3;

    /// <summary>A beam spares walls this near its end, so that noise in the range does not wear them away.</summary>
    private const double WallMarginCells = 1.5;

    private const int OriginDecimals = 6;

    private readonly sbyte[] cells = new sbyte[width * height];

    /// <summary>The scan that last counted for each cell. Scans are numbered from 1 to 255, and round again.</summary>
    private readonly byte[] lastScan = new byte[width * height];
    private byte scanNumber;

    // The bounds of what has been seen, in cells. The ends are exclusive.
    private int minX = int.MaxValue;
    private int endX;
    private int minY = int.MaxValue;
    private int endY;

    private bool IsEmpty => minX >= endX;

    /// <summary>Whether a point is surely free.</summary>
    public bool IsFree(Point2 point)
    {
        int cell = IndexOf(ToCells(point));
        return cell >= 0 && cells[cell] < SurelyFreeEvidence;
    }

    public void Insert(Cloud cloud, Pose2 pose)
    {
        scanNumber = (byte)(scanNumber % byte.MaxValue + 1);

        // Hits go first, since a cell counts once a scan and another beam may graze it.
        foreach (Echo echo in cloud.Echoes)
        {
            Point2 end = ToCells(pose.ToParent(echo.Point));
            AddEvidence((int)Math.Floor(end.X), (int)Math.Floor(end.Y), HitEvidence);
        }

        Point2 origin = ToCells(pose.ToParent(cloud.Origin));
        for (int index = 0; index < cloud.Count; index++)
        {
            int nextIndex = Math.Min(index + 1, cloud.Count - 1);
            Point2 end = ToCells(pose.ToParent(cloud.Echoes[index].Point));
            Point2 nextEnd = ToCells(pose.ToParent(cloud.Echoes[nextIndex].Point));
            int beams = BeamsBetween(origin, end, nextEnd, cloud.BeamStep);
            for (int beam = 0; beam < beams; beam++)
                ClearAlong(origin, end.Toward(nextEnd, (double)beam / beams));
        }
    }

    public void Clear()
    {
        Array.Clear(cells);
        Array.Clear(lastScan);
        minX = int.MaxValue;
        endX = 0;
        minY = int.MaxValue;
        endY = 0;
    }

    /// <summary>Whether a segment crosses something that is surely solid.</summary>
    public bool Blocks(Point2 from, Point2 to)
    {
        var walk = new CellWalk(ToCells(from), ToCells(to));
        while (walk.MoveNext())
        {
            int cell = IndexOf(new Point2(walk.X, walk.Y));
            if (cell >= 0 && cells[cell] > SurelySolidEvidence)
                return true;
        }

        return false;
    }

    /// <summary>
    /// Copies the part that has been seen, which is quick. Turning the copy into a map is left to whoever asks for it.
    /// </summary>
    public Lazy<OccupancyGrid> Snapshot()
    {
        if (IsEmpty)
            return ToMapLater([NeverSeen], 1, 1, corner);

        int columns = endX - minX;
        int rows = endY - minY;
        sbyte[] copy = new sbyte[columns * rows];
        for (int row = 0; row < rows; row++)
            cells.AsSpan((minY + row) * width + minX, columns).CopyTo(copy.AsSpan(row * columns));
        return ToMapLater(copy, columns, rows, corner + new Point2(minX, minY) * resolution);
    }

    /// <summary>Beams are added between neighbours on one surface, or distant ground would be left striped.</summary>
    private static int BeamsBetween(Point2 origin, Point2 end, Point2 nextEnd, double beamStep)
    {
        double range = origin.DistanceTo(end);
        double cellsAcross = Math.Abs((end - origin).Cross(nextEnd - origin)) / range;
        bool areNeighbours = cellsAcross < MaxSurfaceGapBeams * range * beamStep;
        bool isOneSurface = areNeighbours && end.DistanceTo(nextEnd) < MaxSurfaceSlantRatio * cellsAcross;
        return isOneSurface ? (int)cellsAcross + 1 : 1;
    }

    private static sbyte ToOccupancy(sbyte evidence) =>
        evidence switch
        {
            NeverSeen or MayBeGlass => OccupancyGrid.Unknown,
            >= OccupiedEvidence => OccupancyGrid.Occupied,
            _ => OccupancyGrid.Free,
        };

    private Lazy<OccupancyGrid> ToMapLater(sbyte[] evidence, int columns, int rows, Point2 lowerLeft)
    {
        var origin = new Pose2(Math.Round(lowerLeft.X, OriginDecimals), Math.Round(lowerLeft.Y, OriginDecimals), 0);
        return new Lazy<OccupancyGrid>(() =>
            new OccupancyGrid(columns, rows, resolution, origin, Array.ConvertAll(evidence, ToOccupancy))
        );
    }

    private Point2 ToCells(Point2 point) => (point - corner) * (1 / resolution);

    /// <summary>Negative off the grid, and for NaN.</summary>
    private int IndexOf(Point2 cell)
    {
        bool isOnGrid = cell.X >= 0 && cell.X < width && cell.Y >= 0 && cell.Y < height;
        return isOnGrid ? (int)cell.Y * width + (int)cell.X : -1;
    }

    /// <summary>Counts one beam against the cells that it crosses.</summary>
    private void ClearAlong(Point2 origin, Point2 end)
    {
        double marginStart = 1 - WallMarginCells / origin.DistanceTo(end);
        var walk = new CellWalk(origin, end);
        while (walk.MoveNext())
        {
            if (walk.Entry < marginStart || IsUnoccupied(walk.X, walk.Y))
                AddEvidence(walk.X, walk.Y, MissEvidence);
        }
    }

    private bool IsUnoccupied(int x, int y)
    {
        int cell = IndexOf(new Point2(x, y));
        return cell >= 0 && cells[cell] < OccupiedEvidence;
    }

    private bool IsOnGrid(int x, int y) => (uint)x < (uint)width && (uint)y < (uint)height;

    private void AddEvidence(int x, int y, int evidence)
    {
        if (!IsOnGrid(x, y))
            return;
        int cell = y * width + x;
        if (lastScan[cell] == scanNumber)
            return;

        if (cells[cell] == NeverSeen)
            ExtendBounds(x, y);
        int before = cells[cell] == MayBeGlass ? 0 : cells[cell] & ~SeenBit;
        int total = Math.Clamp(before + evidence, MinEvidence, MaxEvidence);
        cells[cell] = (sbyte)(total | SeenBit);
        lastScan[cell] = scanNumber;
    }

    private void ExtendBounds(int x, int y)
    {
        minX = Math.Min(minX, x);
        endX = Math.Max(endX, x + 1);
        minY = Math.Min(minY, y);
        endY = Math.Max(endY, y + 1);
    }
}
