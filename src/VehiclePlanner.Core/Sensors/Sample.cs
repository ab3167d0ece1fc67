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

    /// <summary>Comes with <see cref="TurnRate"/>, if the IMU gives its acceleration too.</summary>
    public Inertia? Inertia { get; init; }

    public BaseStatus? Base { get; init; }
}
