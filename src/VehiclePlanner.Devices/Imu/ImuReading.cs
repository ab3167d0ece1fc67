namespace VehiclePlanner.Devices;

/// <summary>What one packet says, in the sensor's axes. What it does not say is null.</summary>
/// <param name="Gyro">In radians a second.</param>
/// <param name="Acceleration">In metres a second squared.</param>
/// <param name="Euler">In radians.</param>
/// <param name="Health">The sensor's own status bits.</param>
internal readonly record struct ImuReading(Axes? Gyro, Axes? Acceleration, Axes? Euler = null, uint? Health = null)
{
    /// <summary>Of the gyro reading, in seconds of the sensor's clock. Only a UM7 has one.</summary>
    public double? Time { get; init; }
}
