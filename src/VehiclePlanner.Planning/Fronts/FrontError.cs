namespace VehiclePlanner.Planning;

internal static class FrontError
{
    /// <summary>
    /// The least e such that every exact point has a found one at most 1 + e times as costly in both criteria.
    /// </summary>
    public static double Of(Plan exact, Plan found) => exact.Options.Max(point => BestRatio(point, found)) - 1;

    private static double BestRatio(RouteOption exact, Plan found) =>
        found.Options.Min(near => Math.Max(Ratio(near.Distance, exact.Distance), Ratio(near.Exposure, exact.Exposure)));

    /// <summary>Both costs may be zero.</summary>
    private static double Ratio(double found, double exact) => found <= exact ? 1 : found / exact;
}
