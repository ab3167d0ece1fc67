namespace VehiclePlanner.Link;

/// <summary>A token bucket, for one thread.</summary>
internal sealed class RateLimit(double perSecond, double burst)
{
    private double spent;
    private double lastAt = double.NegativeInfinity;

    public bool Allows(double now, double cost = 1)
    {
        (spent, lastAt) = (Math.Max(spent - (now - lastAt) * perSecond, 0), now);
        bool fits = spent + cost <= burst;
        spent += fits ? cost : 0;
        return fits;
    }
}
