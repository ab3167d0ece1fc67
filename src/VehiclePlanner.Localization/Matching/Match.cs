using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>How a scan lies on a map.</summary>
/// <param name="Pose">Where the scan fits best.</param>
/// <param name="Information">
/// The inverse of its covariance, from the scan alone. It is zero along a direction that the scan leaves open.
/// </param>
/// <param name="Score">From 0 to 1: the share of the echoes that lie on surfaces, the nearer the more.</param>
internal readonly record struct Match(Pose2 Pose, Matrix3 Information, double Score)
{
    /// <summary>Next to nothing, but enough to make any information invertible.</summary>
    private static readonly Matrix3 MinInformation = Matrix3.Covariance(sigmaMetres: 100, sigmaRadians: 10).Inverse;

    /// <summary>In m² and rad², and positive definite.</summary>
    public Matrix3 Covariance => (Information + MinInformation).Inverse;
}
