using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>What a CARMEN log's PARAM lines say of one of its lasers.</summary>
/// <param name="number">1 for the front laser, 2 for the rear one, and so on.</param>
internal sealed class CarmenParameters(int number)
{
    /// <summary>A little over a full turn. CARMEN has both units, so a wider field of view is in degrees.</summary>
    public const double MaxAngleRadians = 7;

    private const double MaxOffsetMetres = 100;

    /// <summary>A field of view and a resolution agree if they give the number of beams to within this.</summary>
    private const double MaxBeamsOff = 1.5;

    private double? fieldOfView;
    private double? resolution;

    /// <summary>Whether the laser is upside down, and its scans mirrored.</summary>
    public bool IsFlipped { get; private set; }

    public double MaxRange { get; private set; } = double.PositiveInfinity;

    /// <summary>The laser on the robot.</summary>
    public Pose2 Mount { get; private set; }

    /// <summary>Reads the rest of a PARAM line, if it is about this laser.</summary>
    public void Read(string name, LineReader file)
    {
        switch (SettingOf(name))
        {
            case "fov":
                double angle = file.Number(name, 0, 360);
                double radians = angle > MaxAngleRadians ? angle * Angles.Degree : angle;
                fieldOfView = radians > 0 ? radians : null;
                break;
            case "resolution":
                double degrees = file.Number(name, 0, 90);
                resolution = degrees > 0 ? degrees * Angles.Degree : null;
                break;
            case "flipped":
                IsFlipped = file.Word().ToString().ToUpperInvariant() is "1" or "ON" or "TRUE" or "YES";
                break;
            case "max" or "maxrange" or "max_range":
                double metres = file.Number(name, 0, 1e6);
                MaxRange = metres > 0 ? metres : double.PositiveInfinity;
                break;
            case "offset":
                Mount = Mount with { X = file.Number(name, -MaxOffsetMetres, MaxOffsetMetres) };
                break;
            case "side_offset":
                Mount = Mount with { Y = file.Number(name, -MaxOffsetMetres, MaxOffsetMetres) };
                break;
            case "angular_offset":
                Mount = Mount with { Yaw = file.Number(name, -MaxAngleRadians, MaxAngleRadians) };
                break;
        }
    }

    /// <summary>The first bearing and the step of a line that gives no angles.</summary>
    public (double Start, double Step) AnglesOf(int beams)
    {
        if (fieldOfView is { } field)
            return (-field / 2, StepOver(field, beams));
        if (resolution is { } step && step * (beams - 1) <= MaxAngleRadians)
            return (-step * Math.Floor(beams / 2.0), step);

        // The scanners that CARMEN knew have 180°, but for one of 270°.
        double usualField = (beams is 540 or 541 or 1080 or 1081 ? 270 : 180) * Angles.Degree;
        return (-usualField / 2, StepOver(usualField, beams));
    }

    private double StepOver(double field, int beams)
    {
        if (resolution is { } step && Math.Abs(field / step - (beams - 1)) <= MaxBeamsOff)
            return step;

        // Some drivers leave out the last beam.
        double degrees = Math.Round(field / Angles.Degree);
        bool lacksLastBeam = beams == degrees || beams == 2 * degrees || beams == 4 * degrees;
        return field / Math.Max(lacksLastBeam ? beams : beams - 1, 1);
    }

    /// <summary>The end of a name, after any of the beginnings that mean this laser; otherwise null.</summary>
    private string? SettingOf(string name)
    {
        List<string> beginnings = [$"laser_laser{number}_", $"robot_laser{number}_"];
        if (number <= 2)
        {
            string side = number == 1 ? "front" : "rear";
            beginnings.AddRange($"laser_{side}_laser_", $"robot_{side}_laser_", $"robot_{side}laser_");
        }

        string? beginning = beginnings.Find(text => name.StartsWith(text, StringComparison.OrdinalIgnoreCase));
        return beginning is null ? null : name[beginning.Length..].ToLowerInvariant();
    }
}
