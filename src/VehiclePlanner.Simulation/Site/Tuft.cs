using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>Tall grass. It echoes a share of the beams that cross it, from any depth, and stops nothing.</summary>
internal sealed record Tuft(Point2 Centre, double Radius = 0.1, double Share = 0.3)
{
    /// <summary>How far a ray goes before a blade echoes it; infinite if none does.</summary>
    public double Cast(in Ray ray, SeededRandom random)
    {
        Passage passage = ray.Through(Centre, Radius);
        if (passage.IsEmpty || random.Next() >= Share)
            return double.PositiveInfinity;
        return random.Between(passage.Entry, passage.Exit);
    }
}
