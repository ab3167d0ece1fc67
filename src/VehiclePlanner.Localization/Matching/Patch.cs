using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>A short piece of surface.</summary>
/// <param name="Point">Its middle.</param>
/// <param name="Normal">Points to the side that it was seen from, and is zero for a post.</param>
/// <param name="Weight">How many echoes were averaged into it. Zero means that there is no patch.</param>
internal record struct Patch(Point2 Point, Point2 Normal, int Weight);
