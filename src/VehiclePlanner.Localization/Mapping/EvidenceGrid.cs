using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>An occupancy map in the making. An echo counts for its cell, a beam against the cells it crosses, and each cell once a scan.</summary>
internal sealed class EvidenceGrid(Point2 corner, int width, int height, double resolution)
{
    private const int Hit = 8;
    private const int Miss = 2;
    private const int Most = 100;
    private const int Solid = 4;
    private const int Seen = 1;

    // The evidence is even, and the lowest bit says whether the cell was ever seen.
    private readonly sbyte[] cells = new sbyte[width * height];
    private readonly byte[] lastScan = new byte[width * height];
    private byte scanNumber;
    private int left = int.MaxValue;
    private int right;
    private int bottom = int.MaxValue;
    private int top;

    public bool IsEmpty => left >= right;

    public bool Contains(Point2 point) => IndexOf(ToCells(point)) >= 0;

    public bool IsFree(Point2 point) => IndexOf(ToCells(point)) is >= 0 and int cell && cells[cell] < -2 * Miss;

    public void Insert(Cloud cloud, Pose2 pose)
    {
        scanNumber = (byte)(scanNumber % 255 + 1);
        Point2 origin = ToCells(pose.ToParent(cloud.Origin));
        foreach (Echo echo in cloud.Echoes)
        {
            Point2 end = ToCells(pose.ToParent(echo.Point));
            Note((int)Math.Floor(end.X), (int)Math.Floor(end.Y), Hit);
        }

        // The cloud is thinned, so beams are added between neighbours on one surface, or distant ground would be left striped.
        for (int index = 0; index < cloud.Count; index++)
        {
            Point2 end = ToCells(pose.ToParent(cloud.Echoes[index].Point));
            Point2 next = ToCells(pose.ToParent(cloud.Echoes[Math.Min(index + 1, cloud.Count - 1)].Point));
            double range = origin.DistanceTo(end);
            double across = Math.Abs((end - origin).Cross(next - origin)) / range;
            bool isOneSurface = across < 1.5 * range * cloud.BeamStep && end.DistanceTo(next) < 3 * across;
            for (int beam = 0, beams = isOneSurface ? (int)across + 1 : 1; beam < beams; beam++)
                Sweep(origin, end.Toward(next, (double)beam / beams));
        }
    }

    /// <summary>The scanner never sees the ground under the vehicle, which is free all the same.</summary>
    public void ClearAround(Point2 position, double radius)
    {
        Point2 centre = ToCells(position);
        int reach = (int)(radius / resolution) + 1;
        for (int y = (int)centre.Y - reach; y <= centre.Y + reach; y++)
        {
            for (int x = (int)centre.X - reach; x <= centre.X + reach; x++)
            {
                if (
                    centre.DistanceTo(new(x + 0.5, y + 0.5)) * resolution <= radius
                    && IndexOf(new(x, y)) is >= 0 and int cell
                    && cells[cell] == 0
                )
                    Note(x, y, -Miss);
            }
        }
    }

    /// <summary>Whether a segment crosses something that is surely solid.</summary>
    public bool Blocks(Point2 from, Point2 to)
    {
        for (var walk = new CellWalk(ToCells(from), ToCells(to)); walk.MoveNext(); )
        {
            if (IndexOf(new(walk.X, walk.Y)) is >= 0 and int cell && cells[cell] > 2 * Hit)
                return true;
        }

        return false;
    }

    /// <summary>Copies the part that has been seen, which is quick. Turning the copy into a map is left to whoever asks for it.</summary>
    public Lazy<OccupancyGrid> Snapshot()
    {
        (int columns, int rows) = IsEmpty ? (1, 1) : (right - left, top - bottom);
        sbyte[] copy = new sbyte[columns * rows];
        for (int row = 0; row < rows && !IsEmpty; row++)
            cells.AsSpan((bottom + row) * width + left, columns).CopyTo(copy.AsSpan(row * columns));
        Point2 origin = IsEmpty ? corner : corner + new Point2(left, bottom) * resolution;
        return new(() =>
            new(
                columns,
                rows,
                resolution,
                new(Math.Round(origin.X, 6), Math.Round(origin.Y, 6), 0),
                Array.ConvertAll(copy, cell => cell == 0 ? OccupancyGrid.Unknown
                    : cell >= Solid ? OccupancyGrid.Occupied
                    : OccupancyGrid.Free)
            )
        );
    }

    private Point2 ToCells(Point2 point) => (point - corner) * (1 / resolution);

    /// <summary>Negative off the grid, and for NaN.</summary>
    private int IndexOf(Point2 cell) =>
        cell.X >= 0 && cell.X < width && cell.Y >= 0 && cell.Y < height ? (int)cell.Y * width + (int)cell.X : -1;

    /// <summary>Stops a cell short, so that noise in the range does not wear a wall away.</summary>
    private void Sweep(Point2 origin, Point2 end)
    {
        double range = origin.DistanceTo(end);
        double wearsUntil = 1 - 1.5 / range;
        for (var walk = new CellWalk(origin, end); walk.MoveNext(); )
        {
            if (walk.Entry < wearsUntil || (IndexOf(new(walk.X, walk.Y)) is >= 0 and int cell && cells[cell] < Solid))
                Note(walk.X, walk.Y, -Miss);
        }
    }

    private void Note(int x, int y, int evidence)
    {
        int cell = y * width + x;
        if ((uint)x >= (uint)width || (uint)y >= (uint)height || lastScan[cell] == scanNumber)
            return;
        if (cells[cell] == 0)
            (left, right, bottom, top) = (
                Math.Min(left, x),
                Math.Max(right, x + 1),
                Math.Min(bottom, y),
                Math.Max(top, y + 1)
            );
        (cells[cell], lastScan[cell]) = (
            (sbyte)(Math.Clamp((cells[cell] & ~Seen) + evidence, -Most / 5, Most) | Seen),
            scanNumber
        );
    }
}
