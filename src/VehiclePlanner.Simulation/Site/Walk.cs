using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>A person stands at the first point until the cue, walks the route, and stays at its end.</summary>
/// <param name="Route">At least one point.</param>
/// <param name="Cue">When the person sets off.</param>
/// <param name="Speed">In metres a second.</param>
internal sealed record Walk(WalkPoint[] Route, Cue Cue = default, double Speed = Walk.UsualSpeed)
{
    public const double UsualSpeed = 1.3;
}

/// <summary>A point of a walk, and how long the person stands there.</summary>
internal readonly record struct WalkPoint(Point2 Place, double StandSeconds = 0);
