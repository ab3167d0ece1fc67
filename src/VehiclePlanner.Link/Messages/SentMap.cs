using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Link;

/// <summary>A map as a station receives it.</summary>
/// <param name="Id">The vehicle's. The grid's own differs, if its heights were rounded on the way.</param>
/// <param name="Grid">With heights to the centimetre.</param>
/// <param name="Sources">The target height, and the layers as one, which is good for drawing only.</param>
internal sealed record SentMap(string Id, OccupancyGrid Grid, ExposureSources Sources);
