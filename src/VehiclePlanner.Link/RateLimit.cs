namespace VehiclePlanner.Link;

/// <summary>A token bucket, for one thread.</summary>
internal sealed class RateLimit(double perSecond, double burst)
{
    private double spent;
    private double lastAt = double.NegativeInfinity;

    /// <summary>Spends the cost if it fits, and tells whether it did.</summary>
    public bool Allows(double now, double cost = 1)
    {
        double refilled = (now - lastAt) * perSecond;
        spent = Math.Max(spent - refilled, 0);
        lastAt = now;

        bool fits = spent + cost <= burst;
        if (fits)
            spent += cost;
        return fits;
    }
}
