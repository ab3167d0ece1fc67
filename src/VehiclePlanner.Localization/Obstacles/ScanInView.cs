using VehiclePlanner.Core;

namespace VehiclePlanner.Localization;

/// <summary>A scan, and how the vehicle stood in the frame of some <see cref="ObstacleCells"/> when it ended.</summary>
/// <param name="Scan">With only the echoes that are believed.</param>
/// <param name="Vehicle">The pose in that frame.</param>
/// <param name="Tilt">The vehicle's.</param>
/// <param name="Reach">How far out an echo can be placed, in metres.</param>
internal readonly record struct ScanInView(LaserScan Scan, PoseEstimate Vehicle, Tilt Tilt, double Reach)
{
    /// <summary>The error with which an echo at this range is placed.</summary>
    public double SigmaAt(double range) => Vehicle.PositionSigma + range * Vehicle.YawSigma;
}
