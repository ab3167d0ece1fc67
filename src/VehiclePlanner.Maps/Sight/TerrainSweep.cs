using System.Runtime.CompilerServices;

namespace VehiclePlanner.Maps;

/// <summary>
/// Unmarks the cells that higher ground hides. A fan of rays, one cell apart at the map's edge, goes outward through a
/// wedge a column at a time, and each keeps its horizon: the steepest rise from the eye that it has met.
/// </summary>
/// <remarks>The Earth is taken to be flat. Ground of unknown height hides nothing, and is not hidden.</remarks>
internal sealed class TerrainSweep(OccupancyGrid grid, float[] heights, SeenCells seen)
{
    // Lower than any ground, yet finite, so that it can be interpolated.
    private const float Bottomless = -1e30f;

    // A sight line that only grazes the ground is clear. This is well above the rounding of a height.
    private const float GrazeMetres = 0.002f;

    // In cells. Nearer ground is the observer's own cell, which never blinds it.
    private const double NearestCover = 0.5;

    // In cells. Two wedges both judge a centre on the line between them, whatever the rounding.
    private const double Seam = 1e-4;

    // The inner loops count rows and rays in fixed point, which spares them conversions.
    private const int FractionBits = 40;

    // In metres for each cell along the wedge.
    private readonly float[] horizons = new float[2 * Math.Max(grid.Width, grid.Height) + 4];

    // The present column's ground above the eye, in metres. The last row is repeated.
    private readonly float[] ground = new float[Math.Max(grid.Width, grid.Height) + 1];
    private float eyeAltitude;
    private float targetHeight;

    // The rays on each side of the wedge's middle one.
    private int raysPerSide;

    /// <returns>False if the ground under the eye is not known, so that no cover can be counted on.</returns>
    public bool TryBegin(Eye eye)
    {
        eyeAltitude = (float)(grid.HeightAt(eye.Position) + eye.Height);
        targetHeight = (float)eye.TargetHeight;
        return !float.IsNaN(eyeAltitude);
    }

    public void BeginWedge(Wedge wedge)
    {
        raysPerSide = (int)(wedge.Columns - wedge.EyeAlong) + 1;
        Array.Fill(horizons, Bottomless);
    }

    /// <returns>How many cells it took.</returns>
    public int Sweep(Wedge wedge, int column)
    {
        double distance = column + 0.5 - wedge.EyeAlong;
        if (distance < NearestCover)
            return 0;

        // Rows count from one cell's centre here, so that a ray at a whole number passes through a centre.
        double lowest = wedge.EyeAcross - 0.5 - distance;
        double highest = wedge.EyeAcross - 0.5 + distance;
        ReadGround(wedge, column, (int)Math.Max(lowest, 0), (int)Math.Min(highest + 1, wedge.Rows - 1));
        double raysPerRow = raysPerSide / distance;
        int lastRow = (int)Math.Min(Math.Floor(highest + Seam), wedge.Rows - 1);
        int firstRow = (int)Math.Max(Math.Ceiling(lowest - Seam), 0);
        long ray = ToFixed((firstRow - lowest) * raysPerRow);
        long raysToNextRow = ToFixed(raysPerRow);
        long lastRay = ToFixed(2 * raysPerSide);
        float cellsOut = (float)distance;
        for (int row = firstRow; row <= lastRow; row++, ray += raysToNextRow)
        {
            bool isBelowHorizon = ground[row] + targetHeight < Between(horizons, ray, lastRay) * cellsOut;
            if (isBelowHorizon && ground[row] > Bottomless)
            {
                (int x, int y) = wedge.ToCell(column, row);
                seen.Unmark(x, y);
            }
        }

        return RaiseHorizons(wedge.Rows, lowest, distance);
    }

    private static long ToFixed(double position) => (long)Math.Round(position * (1L << FractionBits));

    /// <summary>Interpolates at a fixed-point position, which is held between zero and the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Between(float[] values, long position, long last)
    {
        position = Math.Min(Math.Max(position, 0), last);
        int below = (int)(position >> FractionBits);
        float share = (position & ((1L << FractionBits) - 1)) * (1f / (1L << FractionBits));
        return values[below] * (1 - share) + values[below + 1] * share;
    }

    private void ReadGround(Wedge wedge, int column, int firstRow, int lastRow)
    {
        ReadOnlySpan<float> ofColumn = heights.AsSpan(wedge.IndexOf(column, 0));
        for (int row = firstRow; row <= lastRow; row++)
        {
            float height = ofColumn[row * wedge.RowStride];
            ground[row] = float.IsNaN(height) ? Bottomless : height - eyeAltitude;
        }

        ground[lastRow + 1] = ground[lastRow];
    }

    /// <returns>How many rays are still on the map.</returns>
    private int RaiseHorizons(int rows, double lowest, double distance)
    {
        double rowsPerRay = distance / raysPerSide;
        int first = (int)Math.Max((-1 - lowest) / rowsPerRay, 0);
        int last = (int)Math.Min((rows - lowest) / rowsPerRay + 1, 2 * raysPerSide);
        float perDistance = (float)(1 / distance);
        long row = ToFixed(lowest + first * rowsPerRay);
        long rowsToNextRay = ToFixed(rowsPerRay);
        long lastRow = ToFixed(rows - 1);
        for (int ray = first; ray <= last; ray++, row += rowsToNextRay)
        {
            float rise = (Between(ground, row, lastRow) - GrazeMetres) * perDistance;
            horizons[ray] = float.MaxNative(horizons[ray], rise);
        }

        return last - first + 1;
    }
}
