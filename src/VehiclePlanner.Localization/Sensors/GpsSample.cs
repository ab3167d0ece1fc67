using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>What a receiver has just said: a position, a heading, or a course. The rest is null.</summary>
/// <param name="Time">When it arrived, in seconds of the monotonic clock.</param>
internal readonly record struct GpsSample(double Time)
{
    public GpsFix? Fix { get; init; }

    /// <summary>Where the vehicle points, clockwise from true north.</summary>
    public double? HeadingDegrees { get; init; }

    /// <summary>Where it moves, clockwise from true north, and how fast in metres a second.</summary>
    public (double Degrees, double Speed)? Course { get; init; }
}

/// <param name="Position">Of the antenna.</param>
/// <param name="Quality">As in GGA.</param>
/// <param name="Satellites">In use, if the receiver says.</param>
/// <param name="Sigma">The error along each axis, in metres.</param>
internal readonly record struct GpsFix(LatLon Position, int Quality, int? Satellites, double Sigma);
