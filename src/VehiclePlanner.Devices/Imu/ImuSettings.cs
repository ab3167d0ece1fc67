using VehiclePlanner.Maps;

namespace VehiclePlanner.Devices;

internal enum ImuModel
{
    Um6,
    Um7,
    Bno055,
}

/// <summary>
/// The <c>imu</c> section. The mount turns the vehicle's axes into the sensor's by roll, pitch and yaw about fixed
/// axes, as in URDF.
/// </summary>
internal sealed record ImuSettings(ImuModel Model, DeviceAddress Address, double Roll, double Pitch)
{
    public double Yaw { get; init; }

    /// <summary>The vehicle's upward axis as the sensor sees it. Yaw does not change it.</summary>
    public Axes Up => new(-Math.Sin(Pitch), Math.Cos(Pitch) * Math.Sin(Roll), Math.Cos(Pitch) * Math.Cos(Roll));

    public static ImuSettings Read(Field section, string configPath)
    {
        ImuModel model = section["model"].Choice<ImuModel>();
        SerialAddress line = SerialAddress.Read(section, configPath, defaultBaud: 115_200);
        Field? mount = section.Optional("mount");
        double yawDegrees = mount?.Optional("yawDegrees")?.Degrees() ?? 0;
        double rollDegrees = mount?.Optional("rollDegrees")?.Degrees() ?? 0;

        // With no mount the sensor lies flat. A UM6 or UM7 then has z down, and a BNO055 has z up.
        if (mount is null && model != ImuModel.Bno055)
            rollDegrees = 180;

        DeviceAddress address = line;
        if (model == ImuModel.Bno055)
            address = Bno055Address.Read(section, line);
        double pitchDegrees = mount?.Optional("pitchDegrees")?.Degrees() ?? 0;
        return new ImuSettings(model, address, rollDegrees * Angles.Degree, pitchDegrees * Angles.Degree)
        {
            Yaw = yawDegrees * Angles.Degree,
        };
    }

    /// <summary>The forward and leftward parts of a vector that is given in the sensor's axes.</summary>
    public Point2 AlongDeck(Axes vector)
    {
        Point2 rolled = new Point2(vector.Y, vector.Z).Rotated(Point2.Polar(1, Roll));
        double pitchedX = vector.X * Math.Cos(Pitch) + rolled.Y * Math.Sin(Pitch);
        return new Point2(pitchedX, rolled.X).Rotated(Point2.Polar(1, Yaw));
    }
}
