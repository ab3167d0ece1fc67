namespace VehiclePlanner.Planning;

/// <summary>The weights of exposure, in metres for each unit of it, that lead to the two ends of a front.</summary>
internal readonly record struct WeightRange(double Min, double Max)
{
    // At the two ends, exposure counts for this little and this much beside distance.
    private const double MinShare = 0.001;
    private const double MaxShare = 300;

    /// <summary>Stands in for no exposure at all, as a share of the shortest route's.</summary>
    private const double LeastExposureShare = 1e-4;

    public static WeightRange Between(Costs safest, Costs shortest)
    {
        if (shortest.Exposure == 0)
            return default;
        double leastExposure = Math.Max(safest.Exposure, LeastExposureShare * shortest.Exposure);
        return new WeightRange(
            MinShare * shortest.Distance / shortest.Exposure,
            MaxShare * safest.Distance / leastExposure
        );
    }

    public double Clamp(double weight) => Math.Clamp(weight, Min, Max);
}
