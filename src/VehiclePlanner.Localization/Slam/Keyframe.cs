using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>A scan that has a pose of its own in the graph: its echoes, and the sectors that brought none.</summary>
internal sealed record Keyframe(Cloud Cloud, OpenSector[] OpenSectors)
{
    // More scans from one spot add nothing but their drift.
    private const double SpacingMetres = 0.2;
    private const double SpacingRadians = 0.15;

    /// <summary>Whether the vehicle has moved far enough from the last keyframe for another.</summary>
    public static bool IsDueAfter(Pose2 motion) =>
        motion.Position.Length > SpacingMetres || Math.Abs(motion.Yaw) > SpacingRadians;

    /// <summary>Copies the cloud, which its owner fills again.</summary>
    public static Keyframe Keep(Cloud cloud, OpenSector[] openSectors) =>
        new(new Cloud(cloud.Count).CopyFrom(cloud), openSectors);
}
