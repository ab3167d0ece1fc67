namespace VehiclePlanner.Simulation;

/// <summary>The distances between which a ray is inside a convex shape.</summary>
internal readonly record struct Passage(double Entry, double Exit)
{
    public static Passage Whole => new(0, double.PositiveInfinity);

    public static Passage None => new(double.PositiveInfinity, 0);

    public bool IsEmpty => Entry > Exit;

    /// <summary>Infinite if the ray misses the shape.</summary>
    public double Hit => IsEmpty ? double.PositiveInfinity : Entry;

    /// <summary>Keeps what lies behind one face of the shape.</summary>
    /// <param name="outside">How far outside that face the ray starts.</param>
    /// <param name="gain">How much farther outside it gets in a metre.</param>
    public Passage Behind(double outside, double gain)
    {
        if (gain == 0)
            return outside > 0 ? None : this;
        double crossing = -outside / gain;
        if (gain < 0)
            return crossing > Entry ? new Passage(crossing, Exit) : this;
        return crossing < Exit ? new Passage(Entry, crossing) : this;
    }
}
