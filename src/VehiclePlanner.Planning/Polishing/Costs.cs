namespace VehiclePlanner.Planning;

/// <summary>A route's place on the front.</summary>
internal readonly record struct Costs(double Distance, double Exposure)
{
    /// <summary>False for a route through a threat.</summary>
    public bool IsUsable => Units.OfExposure(Exposure) < CostGraph.Infinite;

    public static Costs Of(Front front, int option) =>
        new(Units.ToMetres(front.Primary(option)), Units.ToExposure(front.Secondary(option)));

    public static Costs operator +(Costs a, Costs b) => new(a.Distance + b.Distance, a.Exposure + b.Exposure);

    public static Costs operator -(Costs a, Costs b) => new(a.Distance - b.Distance, a.Exposure - b.Exposure);

    /// <summary>In the search's units, so that a limit means the same before and after polishing.</summary>
    public Costs Rounded() =>
        new(Units.ToMetres(Units.OfDistance(Distance)), Units.ToExposure(Units.OfExposure(Exposure)));

    public Costs HalfwayTo(Costs other) => new((Distance + other.Distance) / 2, (Exposure + other.Exposure) / 2);

    public bool IsNoWorseThan(Costs other) => Distance <= other.Distance && Exposure <= other.Exposure;

    /// <summary>The front error of offering this in the other's place. It is negative if this is better in both.</summary>
    public double ErrorFor(Costs other) => Math.Max(Excess(Distance, other.Distance), Excess(Exposure, other.Exposure));

    /// <summary>The front error of a straight stretch of front, of which only the two ends are offered.</summary>
    public double GapTo(Costs other)
    {
        double inDistance = Spread(Distance, other.Distance);
        double inExposure = Spread(Exposure, other.Exposure);
        return inDistance == 0 || inExposure == 0 ? 0 : 1 / (1 / inDistance + 1 / inExposure);
    }

    private static double Excess(double cost, double other) => cost == other ? 0 : cost / other - 1;

    private static double Spread(double a, double b) => Excess(Math.Max(a, b), Math.Min(a, b));
}
