using System.Runtime.CompilerServices;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// What scans are matched against: patches of surface, and grids at three resolutions whose cells name the nearest
/// patch. Unlike a gradient of occupancy, a patch says nothing about motion along it, so a corridor shows as the
/// unknown that it is.
/// </summary>
/// <param name="normalVariance">Of the normals' directions. Less information than this gives is none.</param>
/// <param name="isLarge">Whether it must span 800 m rather than 200 m.</param>
internal sealed class SurfaceMap(double normalVariance, bool isLarge)
{
    public const int FineLevel = 0;
    public const int MediumLevel = 1;
    public const int CoarseLevel = 2;

    /// <summary>A patch is named by the cells this near to it, on each grid.</summary>
    public const int ReachCells = 2;

    // In rad². Normals fitted to scans are truer than those read from a map's square cells.
    public const double NormalVarianceOfScans = 0.002;
    public const double NormalVarianceOfCells = 0.008;

    /// <summary>A patch is an average over about this many echoes at most, so that new ones still move it.</summary>
    private const int MaxWeight = 30;

    // An echo joins a patch that is this near. Across a face the bound is wider, to allow for noise in the range.
    private const double SamePostMetres = 0.07;
    private const double SameFaceAlongMetres = 0.035;
    private const double SameFaceAcrossMetres = 0.07;

    /// <summary>Normals more than 60° apart belong to different faces, as at a corner.</summary>
    private const double SameFaceCosine = 0.5;

    /// <summary>The index of the patch that stands for none. Its weight is zero.</summary>
    private const int NoPatch = 0;

    // The grids, by level, and the patches start with room for a usual map, so that mapping seldom allocates.
    private readonly TileGrid[] grids = isLarge
        ? [new(1024, tileCapacity: 8192), new(512, tileCapacity: 2048), new(128, tileCapacity: 512)]
        : [new(256, tileCapacity: 512), new(128, tileCapacity: 256), new(64, tileCapacity: 64)];
    private Patch[] patches = new Patch[isLarge ? 1 << 17 : 1 << 13];
    private int count = 1;

    public double NormalVariance => normalVariance;

    public bool IsEmpty => count == 1;

    public ReadOnlySpan<Patch> Patches => patches.AsSpan(1, count - 1);

    /// <summary>In metres.</summary>
    public static double CellSide(int level) =>
        level switch
        {
            FineLevel => 0.05,
            MediumLevel => 0.15,
            _ => 0.45,
        };

    public void Clear()
    {
        foreach (TileGrid grid in grids)
            grid.Clear();
        count = 1;
    }

    /// <summary>The patch nearest to a point, if one is within about <see cref="ReachCells"/> on that level.</summary>
    public ref Patch Nearest(int level, Point2 point) => ref Nearest(level, 1 / CellSide(level), point);

    /// <summary>The same for hot loops, which divide by the cell's side only once.</summary>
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

    /// <summary>Averages a point into the patch that it lies on, or else starts a new one.</summary>
    public void Add(Point2 point, Point2 normal)
    {
        ref Patch nearest = ref Nearest(FineLevel, point);
        Point2 gap = point - nearest.Point;
        bool isSamePost = normal == default && gap.LengthSquared < SamePostMetres * SamePostMetres;
        bool isSameFace =
            nearest.Normal.Dot(normal) > SameFaceCosine
            && Math.Abs(gap.Cross(nearest.Normal)) < SameFaceAlongMetres
            && Math.Abs(gap.Dot(nearest.Normal)) < SameFaceAcrossMetres;
        bool isSamePatch = nearest.Weight > 0 && (isSamePost || isSameFace);
        if (!isSamePatch)
        {
            AddPatch(new Patch(point, normal, Weight: 1));
            return;
        }

        nearest.Weight = Math.Min(nearest.Weight + 1, MaxWeight);
        double share = 1.0 / nearest.Weight;
        nearest.Point += gap * share;
        if (isSameFace)
        {
            Point2 blended = nearest.Normal.Toward(normal, share);
            nearest.Normal = blended * (1 / blended.Length);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Floor(double value) => double.ConvertToIntegerNative<int>(Math.Floor(value));

    private void AddPatch(Patch patch)
    {
        if (count == patches.Length)
            Array.Resize(ref patches, 2 * count);
        patches[count] = patch;
        for (int level = FineLevel; level <= CoarseLevel; level++)
        {
            // A coarser grid gains nothing from a second patch so near the first.
            if (level == FineLevel || !HasPatchWithinHalfACell(level, patch.Point))
                ClaimCells(level, count);
        }

        count++;
    }

    private bool HasPatchWithinHalfACell(int level, Point2 point)
    {
        double side = CellSide(level);
        ref Patch nearest = ref Nearest(level, point);
        return nearest.Weight > 0 && (nearest.Point - point).LengthSquared < side * side / 4;
    }

    /// <summary>Names a patch in each cell within reach that has no nearer one.</summary>
    private void ClaimCells(int level, int patch)
    {
        double side = CellSide(level);
        Point2 point = patches[patch].Point;
        int column = Floor(point.X / side);
        int row = Floor(point.Y / side);
        for (int y = row - ReachCells; y <= row + ReachCells; y++)
        {
            for (int x = column - ReachCells; x <= column + ReachCells; x++)
            {
                Point2 centre = new Point2(x + 0.5, y + 0.5) * side;
                ref int owner = ref grids[level].Cell(x, y);
                if (owner == NoPatch || (point - centre).LengthSquared < (patches[owner].Point - centre).LengthSquared)
                    owner = patch;
            }
        }
    }
}
