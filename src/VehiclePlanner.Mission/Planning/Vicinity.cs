using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>
/// How a vehicle that drives itself stands as a plan is asked for, and what is around it, on the map.
/// </summary>
/// <param name="Body">Its rectangle.</param>
/// <param name="Yaw">Its heading.</param>
/// <param name="MayReverse">Whether a manoeuvre may go backward.</param>
/// <param name="Echoes">All that it remembers nearby, be it on the map or not.</param>
/// <param name="UnseenEdge">Where the ground that it has seen ends, out of the scanner's sight.</param>
internal sealed record Vicinity(Footprint Body, double Yaw, bool MayReverse, Point2[] Echoes, Point2[] UnseenEdge);
