using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>Where the sensors sit on the vehicle.</summary>
/// <param name="Lidar">Null if none is fitted.</param>
/// <param name="Antenna">The GPS antenna in the vehicle's frame.</param>
/// <param name="GpsLatency">How old a fix is when it arrives, in seconds.</param>
internal sealed record SensorLayout(LidarMount? Lidar, Point2 Antenna = default, double GpsLatency = 0);
