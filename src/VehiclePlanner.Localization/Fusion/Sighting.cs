using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>A pose that a scan gave, by itself.</summary>
/// <param name="Time">Of the scan.</param>
/// <param name="Pose">In the map frame.</param>
/// <param name="Covariance">It is huge along a direction that the scan leaves open.</param>
internal readonly record struct Sighting(double Time, Pose2 Pose, Matrix3 Covariance)
{
    public static readonly Sighting None = new(double.NegativeInfinity, default, default);

    /// <summary>A direction with a larger sigma than this counts as open.</summary>
    private const double MaxPinnedSigmaMetres = 0.1;

    /// <summary>A slow scanner gives five scans a second.</summary>
    private const double FreshSeconds = 0.3;

    public bool PinsPosition => IsPinned(Covariance.PositionAxes.Larger);

    public double SigmaAhead => Math.Sqrt(Covariance.Rotated(-Pose.Yaw).X.X);

    public bool PinsWayAhead => SigmaAhead < MaxPinnedSigmaMetres;

    public bool IsFreshAt(double now) => now - Time < FreshSeconds;

    /// <summary>A vector without its part along the directions that are open.</summary>
    public Point2 PinnedPartOf(Point2 vector)
    {
        (double larger, double smaller, double bearing) = Covariance.PositionAxes;
        if (IsPinned(larger))
            return vector;
        if (!IsPinned(smaller))
            return default;
        Point2 open = Point2.Polar(1, bearing);
        return vector - open * vector.Dot(open);
    }

    private static bool IsPinned(double variance) => variance < MaxPinnedSigmaMetres * MaxPinnedSigmaMetres;
}
