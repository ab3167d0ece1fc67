namespace VehiclePlanner.Maps;

/// <summary>What a viewshed depends on, besides the map.</summary>
/// <param name="Position">In the map frame. It may lie off the map.</param>
/// <param name="Height">Of the eye above the ground, in metres.</param>
/// <param name="TargetHeight">Of what it looks for, likewise.</param>
/// <param name="Range">In metres. Ground that is farther off may be left as hidden.</param>
internal readonly record struct Eye(
    Point2 Position,
    double Height = 0,
    double TargetHeight = 0,
    double Range = double.PositiveInfinity
)
{
    /// <summary>Whether this eye's viewshed will do for another.</summary>
    public bool StandsFor(Eye other) => Range >= other.Range && this with { Range = other.Range } == other;
}
