using VehiclePlanner.Maps;

namespace VehiclePlanner.Devices;

internal enum ImuModel
{
    Um6,
    Um7,
    Bno055,
}

/// <summary>A vector in a sensor's own axes.</summary>
internal readonly record struct Axes(double X, double Y, double Z)
{
    public double Length => Math.Sqrt(Dot(this));

    public static Axes operator *(Axes a, double factor) => new(a.X * factor, a.Y * factor, a.Z * factor);

    public double Dot(Axes other) => X * other.X + Y * other.Y + Z * other.Z;

    public override string ToString() => FormattableString.Invariant($"({X:0.0}, {Y:0.0}, {Z:0.0})");
}

/// <summary>
/// The <c>imu</c> section. The mount turns the vehicle's axes into the sensor's by roll, pitch and yaw about fixed axes, as in URDF.
/// </summary>
internal sealed record ImuSettings(ImuModel Model, DeviceAddress Address, double Roll, double Pitch)
{
    /// <summary>The vehicle's upward axis as the sensor sees it. Yaw does not change it, and only the rate about it is used.</summary>
    public Axes Up => new(-Math.Sin(Pitch), Math.Cos(Pitch) * Math.Sin(Roll), Math.Cos(Pitch) * Math.Cos(Roll));

    public static ImuSettings Read(Field section, string configPath)
    {
        ImuModel model = section["model"].Choice<ImuModel>();
        SerialAddress line = SerialAddress.Read(section, configPath, 115_200);
        Field? mount = section.Optional("mount");
        mount?.Optional("yawDegrees")?.Degrees();

        // Lying flat, a UM6 or UM7 has z down and a BNO055 has z up.
        double roll = mount is null && model != ImuModel.Bno055 ? 180 : mount?.Optional("rollDegrees")?.Degrees() ?? 0;
        return new(
            model,
            model == ImuModel.Bno055
                ? new Bno055Address(line, section.Optional("address")?.Integer(0x28, 0x29) ?? 0x28)
                : line,
            roll * Angles.Degree,
            (mount?.Optional("pitchDegrees")?.Degrees() ?? 0) * Angles.Degree
        );
    }
}
