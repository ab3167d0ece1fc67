using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>Where the sensors sit on the vehicle.</summary>
/// <param name="Lidar">Null if none is fitted.</param>
/// <param name="Antenna">The GPS antenna in the vehicle's frame.</param>
/// <param name="GpsLatency">How old a fix is when it arrives, in seconds.</param>
internal sealed record SensorLayout(LidarMount? Lidar, Point2 Antenna = default, double GpsLatency = 0)
{
    /// <summary>The direction of the two antennas' baseline, in radians counter-clockwise from forward.</summary>
    public double AntennaYaw { get; init; }

    public Trust Trust { get; init; }

    /// <summary>Whether the vehicle may drive by plain fixes with a rough heading, or with none.</summary>
    public bool AcceptsCoarsePose { get; init; }

    public VehicleModel Vehicle { get; init; } = VehicleModel.HuskyA200;

    /// <summary>Of the scanner's beams above the ground, in metres.</summary>
    public double ScannerHeight => Lidar?.Height ?? Vehicle.ScannerHeight;
}

/// <summary>The values of <c>localization.trust</c>: what gives the pose when there are both scans and fixes.</summary>
internal enum Trust
{
    Scans,

    /// <summary>The map serves planning only, as a drawn or imported one must.</summary>
    Gps,
}
