using System.Numerics;

namespace VehiclePlanner.Maps;

/// <summary>The exact Euclidean distance transform of a grid, taken at the corners of its cells.</summary>
internal static class DistanceTransform
{
    /// <summary>Each corner's squared distance in cells to the nearest blocked cell, row after row.</summary>
    public static int[] SquaredAtCorners(OccupancyGrid grid, Func<sbyte, bool> isBlocked, bool edgeBlocks)
    {
        int stride = grid.Width + 1;
        int[] corners = new int[stride * (grid.Height + 1)];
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
        // A table of every cell value saves a delegate call for each cell.
        Span<bool> blocked = stackalloc bool[256];
        for (int value = 0; value < blocked.Length; value++)
            blocked[value] = isBlocked((sbyte)value);

        for (int y = 0; y < grid.Height; y++)
        {
            ReadOnlySpan<sbyte> row = grid.Cells.Slice(y * grid.Width, grid.Width);
            for (int x = 0; x < row.Length; x++)
            {
                if (!blocked[(byte)row[x]])
                    continue;
                int lowerLeft = y * stride + x;
                corners[lowerLeft] = 0;
                corners[lowerLeft + 1] = 0;
                corners[lowerLeft + stride] = 0;
                corners[lowerLeft + stride + 1] = 0;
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
        int x = 0;
        for (; x + Vector<int>.Count <= to.Length; x += Vector<int>.Count)
        {
            Vector<int> byNeighbor = new Vector<int>(from[x..]) + Vector<int>.One;
            Vector.Min(new Vector<int>(to[x..]), byNeighbor).CopyTo(to[x..]);
        }

        for (; x < to.Length; x++)
            to[x] = Math.Min(to[x], from[x] + 1);
    }

    /// <summary>
    /// The lower envelope of parabolas, after Felzenszwalb and Huttenlocher. A corner at a, with the column distance d,
    /// gives the parabola (x - a)² + d². Without the x² that all share, that is the line (d² + a²) - 2ax.
    /// </summary>
    private static void SweepRows(int[] corners, int stride)
    {
        int[] apexes = new int[stride];
        long[] intercepts = new long[stride];
        for (int rowStart = 0; rowStart < corners.Length; rowStart += stride)
        {
            Span<int> row = corners.AsSpan(rowStart, stride);
            int count = BuildEnvelope(row, apexes, intercepts);
            EvaluateEnvelope(row, apexes, intercepts, count);
        }
    }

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
