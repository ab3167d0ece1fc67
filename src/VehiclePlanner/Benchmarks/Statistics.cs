namespace VehiclePlanner;

internal static class Statistics
{
    /// <summary>Of an even number of values, the greater of the middle two.</summary>
    public static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return sorted[sorted.Length / 2];
    }

    public static double MedianOfRuns(int runs, Func<double> measure)
    {
        double[] values = new double[runs];
        for (int run = 0; run < runs; run++)
            values[run] = measure();
        return Median(values);
    }
}
