namespace VehiclePlanner.Maps;

/// <summary>Cuts a segment, given in cells, down to the part that lies on a grid.</summary>
internal static class CellBox
{
    /// <summary>Finds the fractions of the segment at which it enters and leaves the grid.</summary>
    /// <returns>False if it misses the grid.</returns>
    public static bool Clip(Point2 start, Point2 end, int width, int height, out double enter, out double leave)
    {
        enter = 0;
        leave = 1;
        Narrow(start.X, end.X, width, ref enter, ref leave);
        Narrow(start.Y, end.Y, height, ref enter, ref leave);
        return enter < leave;
    }

    private static void Narrow(double start, double end, int size, ref double enter, ref double leave)
    {
        bool isWithin = start >= 0 && start < size && end >= 0 && end < size;
        if (isWithin)
            return;
        if (start == end)
        {
            leave = 0;
            return;
        }

        double atZero = -start / (end - start);
        double atSize = (size - start) / (end - start);
        enter = Math.Max(enter, Math.Min(atZero, atSize));
        leave = Math.Min(leave, Math.Max(atZero, atSize));
    }
}
