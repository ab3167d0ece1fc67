using System.Numerics;
using System.Runtime.InteropServices;

namespace VehiclePlanner.Maps;

/// <summary>The exact Euclidean distance transform of a grid, taken at the corners of its cells.</summary>
internal static class DistanceTransform
{
    /// <summary>Each corner's squared distance in cells to the nearest blocked cell, row after row.</summary>
    public static int[] SquaredAtCorners(OccupancyGrid grid, Func<sbyte, bool> isBlocked, bool edgeBlocks)
    {
        int stride = grid.Width + 1;
        int[] corners = GC.AllocateUninitializedArray<int>(stride * (grid.Height + 1));
        corners.AsSpan().Fill(MapLimits.MapSide);
        MarkBlockedCells(corners, stride, grid, isBlocked);
        if (edgeBlocks)
            MarkEdge(corners, stride);
        SweepColumns(corners, stride);
        SweepRows(corners, stride);
        return corners;
    }

    private static void MarkBlockedCells(int[] corners, int stride, OccupancyGrid grid, Func<sbyte, bool> isBlocked)
    {
        // A table of every cell value saves a delegate call for each run of equal cells.
        Span<bool> blocked = stackalloc bool[256];
        for (int value = 0; value < blocked.Length; value++)
            blocked[value] = isBlocked((sbyte)value);

        for (int y = 0; y < grid.Height; y++)
        {
            ReadOnlySpan<sbyte> row = grid.Cells.Slice(y * grid.Width, grid.Width);
            int x = 0;
            while (x < row.Length)
            {
                int change = row[x..].IndexOfAnyExcept(row[x]);
                int run = change < 0 ? row.Length - x : change;
                if (blocked[(byte)row[x]])
                {
                    corners.AsSpan(y * stride + x, run + 1).Clear();
                    corners.AsSpan((y + 1) * stride + x, run + 1).Clear();
                }

                x += run;
            }
        }
    }

    private static void MarkEdge(int[] corners, int stride)
    {
        corners.AsSpan(0, stride).Clear();
        corners.AsSpan(corners.Length - stride).Clear();
        for (int rowStart = 0; rowStart < corners.Length; rowStart += stride)
        {
            corners[rowStart] = 0;
            corners[rowStart + stride - 1] = 0;
        }
    }

    /// <summary>
    /// Leaves in each corner its distance, not yet squared, to the nearest blocked one of its column.
    /// </summary>
    private static void SweepColumns(int[] corners, int stride)
    {
        Span<int> Row(int y) => corners.AsSpan(y * stride, stride);

        int rows = corners.Length / stride;
        for (int y = 1; y < rows; y++)
            Propagate(Row(y - 1), Row(y));
        for (int y = rows - 2; y >= 0; y--)
            Propagate(Row(y + 1), Row(y));
    }

    /// <summary>Lowers each distance of a row to one more than that of the row beside it.</summary>
    private static void Propagate(Span<int> from, Span<int> to)
    {
        Span<Vector<int>> sources = MemoryMarshal.Cast<int, Vector<int>>(from);
        Span<Vector<int>> targets = MemoryMarshal.Cast<int, Vector<int>>(to);
        for (int index = 0; index < targets.Length; index++)
            targets[index] = Vector.Min(targets[index], sources[index] + Vector<int>.One);
        for (int x = targets.Length * Vector<int>.Count; x < to.Length; x++)
            to[x] = Math.Min(to[x], from[x] + 1);
    }

    private static void SweepRows(int[] corners, int stride)
    {
        // A distance grows by at most one from row to row, so each row tells whether the next is near to something.
        const int NearSquared = (NearRowSweep.MaxDistance - 1) * (NearRowSweep.MaxDistance - 1);
        var nearSweep = new NearRowSweep(stride);
        int[] apexes = new int[stride];
        long[] intercepts = new long[stride];
        bool isNear = false;
        for (int rowStart = 0; rowStart < corners.Length; rowStart += stride)
        {
            Span<int> row = corners.AsSpan(rowStart, stride);
            if (isNear)
                nearSweep.Sweep(row);
            else
                EvaluateEnvelope(row, apexes, intercepts, BuildEnvelope(row, apexes, intercepts));
            isNear = !row.ContainsAnyExceptInRange(0, NearSquared);
        }
    }

    /// <summary>
    /// The lower envelope of parabolas, after Felzenszwalb and Huttenlocher. A corner at a, with the column distance d,
    /// gives the parabola (x - a)² + d². Without the x² that all share, that is the line (d² + a²) - 2ax.
    /// </summary>
    /// <returns>How many lines the envelope has.</returns>
    private static int BuildEnvelope(ReadOnlySpan<int> row, int[] apexes, long[] intercepts)
    {
        int count = 0;
        for (int x = 0; x < row.Length; x++)
        {
            long intercept = (long)row[x] * row[x] + (long)x * x;

            // The last line goes if the new one crosses it no later than it crossed the one before.
            // The two crossings are fractions, and are compared cross-multiplied.
            while (count > 1)
            {
                int last = count - 1;
                long newCrossing = (intercept - intercepts[last]) * (apexes[last] - apexes[last - 1]);
                long lastCrossing = (intercepts[last] - intercepts[last - 1]) * (x - apexes[last]);
                if (newCrossing > lastCrossing)
                    break;
                count--;
            }

            apexes[count] = x;
            intercepts[count] = intercept;
            count++;
        }

        return count;
    }

    private static void EvaluateEnvelope(Span<int> row, int[] apexes, long[] intercepts, int count)
    {
        int line = 0;
        for (int x = 0; x < row.Length; x++)
        {
            long lowest = intercepts[line] - 2L * x * apexes[line];
            while (line + 1 < count)
            {
                long next = intercepts[line + 1] - 2L * x * apexes[line + 1];
                if (next >= lowest)
                    break;
                lowest = next;
                line++;
            }

            row[x] = (int)(lowest + (long)x * x);
        }
    }
}
