using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>One beam of a scanner. Distances along it are measured as seen from above.</summary>
/// <param name="From">Where it starts.</param>
/// <param name="Direction">Of unit length.</param>
/// <param name="Height">Of its start, in metres above level ground.</param>
/// <param name="Climb">The height that it gains in a metre.</param>
internal readonly record struct Ray(Point2 From, Point2 Direction, double Height, double Climb)
{
    /// <summary>Its true length, for each metre as seen from above.</summary>
    public double Stretch => Math.Sqrt(1 + Climb * Climb);

    public Point2 At(double distance) => From + Direction * distance;

    public double HeightAt(double distance) => Height + Climb * distance;

    /// <summary>The part of it that lies in an upright cylinder.</summary>
    public Passage Through(Point2 centre, double radius)
    {
        double along = (centre - From).Dot(Direction);
        double aside = (centre - From).Cross(Direction);
        if (Math.Abs(aside) >= radius || along <= 0)
            return Passage.None;
        double halfChord = Math.Sqrt(radius * radius - aside * aside);
        return new Passage(Math.Max(along - halfChord, 0), along + halfChord);
    }
}
