namespace VehiclePlanner.Planning;

internal static class FrontError
{
    /// <summary>The least e such that every exact point has a found one at most 1 + e times as costly in both criteria.</summary>
    public static double Of(Plan exact, Plan found) =>
        exact.Options.Max(point =>
            found.Options.Min(near => Math.Max(near.Distance / point.Distance, near.Exposure / point.Exposure))
        ) - 1;
}
