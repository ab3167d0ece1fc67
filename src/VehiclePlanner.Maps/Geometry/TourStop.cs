namespace VehiclePlanner.Maps;

/// <summary>A place that a mission must visit, in the map frame.</summary>
internal sealed record TourStop(Point2 Point)
{
    /// <summary>Of one mission, not counting its goal.</summary>
    public const int MaxCount = 100;

    /// <summary>A day.</summary>
    public const double MaxWaitSeconds = 86_400;

    public string? Name { get; init; }

    /// <summary>The heading wanted there, if any.</summary>
    public double? Yaw { get; init; }

    public double WaitSeconds { get; init; }
}
