using System.Runtime.InteropServices;

namespace VehiclePlanner.Maps;

/// <summary>An immutable grid of ROS occupancy values: 0 is free, 100 occupied and -1 unknown.</summary>
public sealed class OccupancyGrid
{
    internal const sbyte Free = 0;
    internal const sbyte Occupied = 100;
    internal const sbyte Unknown = -1;

    /// <summary>What blocks the way but gives no cover and no echo: water, a fence, steps or steep ground.</summary>
    internal const sbyte Barrier = 50;

    // Where ROS map savers draw the line.
    private const sbyte MinSolid = 65;

    private readonly sbyte[] cells;
    private readonly Point2 xAxis;
    private readonly double cellsPerMetre;
    private string? id;

    /// <summary>Makes a grid from a copy of <paramref name="cells"/>.</summary>
    /// <param name="width">Cells in a row.</param>
    /// <param name="height">Rows.</param>
    /// <param name="resolution">A cell's side in metres.</param>
    /// <param name="origin">The lower-left corner in the map frame.</param>
    /// <param name="cells">Row after row, the bottom row first.</param>
    public OccupancyGrid(int width, int height, double resolution, Pose2 origin, ReadOnlySpan<sbyte> cells)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(width);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(height);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Math.Max(width, height), MapLimits.MapSide);
        ArgumentOutOfRangeException.ThrowIfNotEqual(cells.Length, (long)width * height);
        if (!(resolution > 0) || !double.IsFinite(resolution + origin.X + origin.Y + origin.Yaw))
            throw new ArgumentException("The resolution must be positive, and it and the origin finite.");
        Width = width;
        Height = height;
        Resolution = resolution;
        Origin = origin;
        this.cells = cells.ToArray();
        xAxis = origin.Forward;
        cellsPerMetre = 1 / resolution;
    }

    /// <summary>Cells in a row.</summary>
    public int Width { get; }

    /// <summary>Rows.</summary>
    public int Height { get; }

    /// <summary>A cell's side in metres.</summary>
    public double Resolution { get; }

    /// <summary>The lower-left corner in the map frame.</summary>
    public Pose2 Origin { get; }

    /// <summary>Row after row, the bottom row first.</summary>
    public ReadOnlySpan<sbyte> Cells => cells;

    /// <summary>The ground's height in metres for each cell, NaN where it is not known. Null on a flat map.</summary>
    internal float[]? Heights { get; init; }

    /// <summary>Whom the map's source asks to have named wherever it is drawn. Plain text, or null.</summary>
    internal string? Credit { get; init; }

    internal double Area => Width * Resolution * Height * Resolution;

    /// <summary>Names the cells and their geometry: equal maps have equal ids, whatever file they came from.</summary>
    internal string Id => id ??= ComputeId();

    /// <summary>Everything off the map is unknown.</summary>
    internal sbyte this[int x, int y] =>
        (uint)x < (uint)Width && (uint)y < (uint)Height ? cells[y * Width + x] : Unknown;

    /// <summary>Only what is surely solid gives cover or an echo.</summary>
    internal static bool IsSolid(sbyte cell) => cell >= MinSolid;

    /// <summary>Map frame to cell coordinates, in which cell (i, j) spans i to i + 1 and j to j + 1.</summary>
    internal Point2 ToCells(Point2 point) =>
        (point - Origin.Position).Rotated(new Point2(xAxis.X, -xAxis.Y)) * cellsPerMetre;

    internal Point2 FromCells(Point2 inCells) => Origin.Position + (inCells * Resolution).Rotated(xAxis);

    /// <summary>False for NaN too.</summary>
    internal bool ContainsCells(Point2 inCells) =>
        inCells.X >= 0 && inCells.X < Width && inCells.Y >= 0 && inCells.Y < Height;

    internal bool Contains(Point2 point) => ContainsCells(ToCells(point));

    internal sbyte At(Point2 point)
    {
        Point2 inCells = ToCells(point);
        return ContainsCells(inCells) ? this[(int)inCells.X, (int)inCells.Y] : Unknown;
    }

    private string ComputeId()
    {
        ReadOnlySpan<double> geometry = [Width, Resolution, Origin.X, Origin.Y, Origin.Yaw];
        ulong hash = Fnv.Mix(Fnv.Seed, MemoryMarshal.AsBytes(geometry));
        hash = Fnv.Mix(hash, MemoryMarshal.AsBytes(Cells));
        hash = Fnv.Mix(hash, MemoryMarshal.AsBytes(Heights.AsSpan()));
        return $"{hash:x16}";
    }
}
