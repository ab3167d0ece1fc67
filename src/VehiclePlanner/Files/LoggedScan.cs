using VehiclePlanner.Localization;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>One scan of a log. The cloud is valid until the next.</summary>
/// <param name="Time">In seconds, as the log gives it.</param>
/// <param name="Cloud">The echoes.</param>
/// <param name="OpenSectors">The beams that brought none.</param>
/// <param name="Odometry">Where odometry put the cloud's frame; null if the log has none.</param>
/// <param name="Progress">How much of the log has been read, from 0 to 1.</param>
internal readonly record struct LoggedScan(
    double Time,
    Cloud Cloud,
    OpenSector[] OpenSectors,
    Pose2? Odometry,
    double Progress
);
