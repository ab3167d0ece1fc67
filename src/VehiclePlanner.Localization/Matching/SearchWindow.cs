using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>The poses within a distance and an angle of one.</summary>
internal readonly record struct SearchWindow(Pose2 Centre, double Metres, double Radians)
{
    public static SearchWindow Everywhere { get; } = new(default, double.PositiveInfinity, Math.PI);

    public bool IsEverywhere => double.IsPositiveInfinity(Metres);

    public bool Contains(Pose2 pose) =>
        pose.Position.DistanceTo(Centre.Position) <= Metres && Math.Abs(Angles.Wrap(pose.Yaw - Centre.Yaw)) <= Radians;
}
