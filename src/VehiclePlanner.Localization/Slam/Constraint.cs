using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>Where one pose of a <see cref="PoseGraph"/> was measured to be, seen from another.</summary>
/// <param name="From">The pose that it is seen from.</param>
/// <param name="To">The pose that is seen.</param>
/// <param name="Offset">In the frame of <paramref name="From"/>.</param>
/// <param name="Information">Of the offset, in the same frame.</param>
/// <param name="IsLoop">Whether it closes a loop, and so may be false, rather than joins two neighbours.</param>
internal sealed record Constraint(int From, int To, Pose2 Offset, Matrix3 Information, bool IsLoop);
