using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>Where the vehicle is believed to be, in the map frame.</summary>
/// <param name="Pose">Its yaw means nothing unless <see cref="HasYaw"/>.</param>
/// <param name="PositionSigma">In metres, along the least certain direction.</param>
/// <param name="YawSigma">In radians; infinite when the heading is unknown.</param>
internal readonly record struct PoseEstimate(Pose2 Pose, double PositionSigma, double YawSigma)
{
    /// <summary>
    /// Rises whenever the pose is put somewhere rather than driven there. The way between two poses of different epochs
    /// was not driven.
    /// </summary>
    public int Epoch { get; init; }

    public Point2 Position => Pose.Position;

    public bool HasYaw => double.IsFinite(YawSigma);
}
