namespace VehiclePlanner.Planning;

/// <summary>A way to find a Pareto front.</summary>
public enum Method
{
    /// <summary>The fixed-m sweep: fast, within a fraction of a per cent, and with bounded work.</summary>
    Sweep,

    /// <summary>Algorithm 1 of Clawson et al. as published.</summary>
    Basic,

    /// <summary>Weighted sums, which find only the corners of the front's convex hull.</summary>
    Scalarized,

    /// <summary>Every point of the front, however long that takes.</summary>
    Exact,
}
