using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>Where the filter expects a scan to have been taken, on the map and in the odometry frame.</summary>
internal readonly record struct Prediction(Pose2 Pose, Matrix3 Covariance, Pose2 Odometry)
{
    // A prediction this good is within reach of the medium grid, so the coarse one is skipped.
    private const double GoodSigmaMetres = 0.1;
    private const double GoodSigmaRadians = 0.03;

    /// <summary>A position within this many sigmas is no surprise.</summary>
    private const double ExpectedSigmas = 3;

    /// <summary>So large that the yaw plays no part.</summary>
    private const double IgnoredSigmaRadians = 1e3;

    /// <summary>Added to the covariance, so that a confident filter does not hold a match back.</summary>
    private static readonly Matrix3 Slack = Matrix3.Covariance(sigmaMetres: 0.05, sigmaRadians: 0.03);

    /// <summary>The information with which a match is held to it.</summary>
    public Matrix3 Prior => (Covariance + Slack).Inverse;

    public int CoarsestLevel
    {
        get
        {
            bool isPositionGood = Covariance.PositionAxes.Larger < GoodSigmaMetres * GoodSigmaMetres;
            bool isYawGood = Covariance.Yaw.Yaw < GoodSigmaRadians * GoodSigmaRadians;
            return isPositionGood && isYawGood ? SurfaceMap.MediumLevel : SurfaceMap.CoarseLevel;
        }
    }

    /// <summary>Whether a pose's position is within what the covariance and a further distance account for.</summary>
    public bool Allows(Pose2 pose, double metres)
    {
        Matrix3 spread = Covariance + Matrix3.Covariance(metres / ExpectedSigmas, IgnoredSigmaRadians);
        return spread.Inverse.SquaredSigmas(Vector3.Between(Pose, pose)) < ExpectedSigmas * ExpectedSigmas;
    }

    /// <summary>The same for its yaw.</summary>
    public bool AllowsYaw(Pose2 pose, double radians) =>
        Math.Abs(Angles.Wrap(pose.Yaw - Pose.Yaw))
        < double.Hypot(radians, ExpectedSigmas * Math.Sqrt(Covariance.Yaw.Yaw));
}
