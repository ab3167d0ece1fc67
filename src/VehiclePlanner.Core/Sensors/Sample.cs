using VehiclePlanner.Maps;

namespace VehiclePlanner.Core;

/// <summary>One thing that a device other than the LIDAR has just said. The rest is null.</summary>
/// <param name="Time">When it arrived, in seconds of the monotonic clock.</param>
internal readonly record struct Sample(double Time)
{
    public GpsFix? Fix { get; init; }

    /// <summary>Where the vehicle points, clockwise from true north.</summary>
    public double? HeadingDegrees { get; init; }

    /// <summary>Where it moves, clockwise from true north, and how fast in metres a second.</summary>
    public (double Degrees, double Speed)? Course { get; init; }

    /// <summary>The motion that the wheels would give if they did not slip.</summary>
    public Twist? Wheels { get; init; }

    /// <summary>The gyro's rate about the vehicle's upward axis, in radians a second.</summary>
    public double? TurnRate { get; init; }

    public BaseStatus? Base { get; init; }
}

/// <summary>Forward speed in metres a second, and turn rate in radians a second.</summary>
internal readonly record struct Twist(double Speed, double TurnRate);

/// <param name="Position">Of the antenna.</param>
/// <param name="Quality">As in GGA.</param>
/// <param name="Satellites">In use, if the receiver says.</param>
/// <param name="Sigma">The error along each axis, in metres.</param>
internal readonly record struct GpsFix(LatLon Position, int Quality, int? Satellites, double Sigma);

/// <param name="IsStopped">The e-stop is pressed.</param>
/// <param name="IsLockedOut">The lockout key is turned.</param>
/// <param name="Volts">Of the battery, once known.</param>
/// <param name="Charge">From 0 to 1, once known; null on an outside supply.</param>
internal readonly record struct BaseStatus(bool IsStopped, bool IsLockedOut, double? Volts, double? Charge);
