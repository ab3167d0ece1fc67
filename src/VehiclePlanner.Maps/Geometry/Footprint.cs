namespace VehiclePlanner.Maps;

/// <summary>
/// The rectangle that a vehicle covers, in metres. Its frame has x forward and y left, from its middle, about which
/// the vehicle turns.
/// </summary>
internal sealed record Footprint(double Length, double Width)
{
    public double HalfLength => Length / 2;

    public double HalfWidth => Width / 2;

    /// <summary>Of the disc that the body sweeps when it turns on the spot.</summary>
    public double TurningRadius => Math.Sqrt(HalfLength * HalfLength + HalfWidth * HalfWidth);

    public bool Covers(Point2 inBody) => Math.Abs(inBody.X) <= HalfLength && Math.Abs(inBody.Y) <= HalfWidth;

    /// <summary>How far a point is from the body; zero inside it.</summary>
    public double GapTo(Point2 inBody) => GapTo(inBody, HalfLength, HalfWidth);

    /// <summary>The same, for loops that keep the halves at hand.</summary>
    public static double GapTo(Point2 inBody, double halfLength, double halfWidth)
    {
        double beyondEnd = Math.Abs(inBody.X) - halfLength;
        double beyondSide = Math.Abs(inBody.Y) - halfWidth;
        if (beyondEnd > 0 && beyondSide > 0)
            return Math.Sqrt(beyondEnd * beyondEnd + beyondSide * beyondSide);
        double beyond = beyondEnd > beyondSide ? beyondEnd : beyondSide;
        return beyond > 0 ? beyond : 0;
    }

    /// <summary>Counter-clockwise from the front left. The fifth is the first again.</summary>
    public Point2 Corner(int index) =>
        (index % 4) switch
        {
            0 => new(HalfLength, HalfWidth),
            1 => new(-HalfLength, HalfWidth),
            2 => new(-HalfLength, -HalfWidth),
            _ => new(HalfLength, -HalfWidth),
        };
}
