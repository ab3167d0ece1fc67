using System.Runtime.CompilerServices;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>A short piece of surface. Its normal points to the side it was seen from, and is zero for a post.</summary>
internal record struct Patch(Point2 Point, Point2 Normal, int Weight);

/// <summary>
/// What scans are matched against: patches of surface, and grids at three resolutions whose cells name the nearest patch.
/// Unlike a gradient of occupancy, a patch says nothing about motion along it, so a corridor shows as the unknown that it is.
/// </summary>
/// <param name="normalNoise">The variance of the normals' directions. Less information than this gives is no information.</param>
/// <param name="isLarge">Whether it must span 800 m rather than 200 m.</param>
internal sealed class SurfaceMap(double normalNoise, bool isLarge)
{
    public const int Levels = 3;
    public const int Reach = 2;

    /// <summary>Normals fitted to scans are truer than those read from a map's square cells.</summary>
    public const double NoiseOfScans = 0.002;
    public const double NoiseOfCells = 0.008;

    private const int MostWeight = 30;

    private readonly TileGrid[] grids = isLarge
        ? [new(1024, 8192), new(512, 2048), new(128, 512)]
        : [new(256, 512), new(128, 256), new(64, 64)];

    // Patch 0 is the answer "none".
    private Patch[] patches = new Patch[isLarge ? 1 << 17 : 1 << 13];
    private int count = 1;

    public double NormalNoise => normalNoise;

    public bool IsEmpty => count == 1;

    public static double CellSide(int level) =>
        level switch
        {
            0 => 0.05,
            1 => 0.15,
            _ => 0.45,
        };

    public void Clear()
    {
        foreach (TileGrid grid in grids)
            grid.Clear();
        count = 1;
    }

    /// <summary>The patch nearest to a point, if one is within about <see cref="Reach"/> cells of that level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Patch Nearest(int level, double cellsPerMetre, Point2 point) =>
        ref patches[grids[level].Read(Floor(point.X * cellsPerMetre), Floor(point.Y * cellsPerMetre))];

    public void Insert(Cloud cloud, Pose2 pose)
    {
        Point2 forward = pose.Forward;
        for (int index = 0; index < cloud.Count; index++)
        {
            if (cloud.NormalAt(index) is { } normal)
                Add(pose.Position + cloud.Echoes[index].Point.Rotated(forward), normal.Rotated(forward));
        }
    }

    public void Add(Point2 point, Point2 normal)
    {
        ref Patch near = ref Nearest(0, 1 / CellSide(0), point);
        Point2 gap = point - near.Point;
        bool isSamePost = normal == default && gap.LengthSquared < 0.07 * 0.07;
        bool isSameFace =
            near.Normal.Dot(normal) > 0.5
            && Math.Abs(gap.Cross(near.Normal)) < 0.035
            && Math.Abs(gap.Dot(near.Normal)) < 0.07;
        if (near.Weight > 0 && (isSamePost || isSameFace))
        {
            near.Weight = Math.Min(near.Weight + 1, MostWeight);
            Point2 blended = near.Normal.Toward(normal, 1.0 / near.Weight);
            (near.Point, near.Normal) = (
                near.Point + gap * (1.0 / near.Weight),
                isSameFace ? blended * (1 / blended.Length) : near.Normal
            );
            return;
        }

        if (count == patches.Length)
            Array.Resize(ref patches, 2 * count);
        patches[count] = new(point, normal, 1);
        for (int level = 0; level < Levels; level++)
            Stamp(level, count);
        count++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Floor(double value) => double.ConvertToIntegerNative<int>(Math.Floor(value));

    private void Stamp(int level, int patch)
    {
        double side = CellSide(level);
        Point2 point = patches[patch].Point;
        int column = Floor(point.X / side);
        int row = Floor(point.Y / side);

        // A coarse grid gains nothing from a second patch so near the first.
        if (
            level > 0
            && Nearest(level, 1 / side, point) is { Weight: > 0 } near
            && (near.Point - point).LengthSquared < side * side / 4
        )
            return;
        for (int y = row - Reach; y <= row + Reach; y++)
        {
            for (int x = column - Reach; x <= column + Reach; x++)
            {
                Point2 centre = new Point2(x + 0.5, y + 0.5) * side;
                ref int holder = ref grids[level].Cell(x, y);
                if (holder == 0 || (point - centre).LengthSquared < (patches[holder].Point - centre).LengthSquared)
                    holder = patch;
            }
        }
    }
}
