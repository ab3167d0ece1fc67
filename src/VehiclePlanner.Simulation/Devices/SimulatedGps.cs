using System.Globalization;
using System.Text;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>An NMEA receiver that sends GGA, RMC, GST and HDT five times a second.</summary>
internal sealed class SimulatedGps(World world, Datum datum, Point2 antenna, SeededRandom random) : SimulatedDevice
{
    private const double PeriodSeconds = 0.2;
    private const double HeadingSigmaDegrees = 0.15;

    // The course is the direction of a noisy velocity, so it is the worse the slower the vehicle goes.
    private const double VelocitySigmaMetresPerSecond = 0.03;
    private const double MinCourseMetresPerSecond = 0.01;

    private const int SecondsPerHour = 3600;
    private const int MetresPerNauticalMile = 1852;

    /// <summary>RMC's mode letter for each of GGA's qualities.</summary>
    private const string ModeByQuality = "NADPRFEMSD";

    private static readonly TimeOnly StartTime = new(12, 0);

    private double nextEpoch;
    private Pose2 pose;
    private Point2? lastError;

    public ReceiverModel Model { get; set; } = new();

    /// <summary>An error that the receiver does not know it has, as under multipath.</summary>
    public Point2 Offset { get; set; }

    /// <summary>
    /// Turns all positions and directions about the map's origin, in radians. With <see cref="Offset"/>, this is how a
    /// wrong <c>map.datum</c> looks to the vehicle.
    /// </summary>
    public double Turn { get; set; }

    /// <summary>The direction of the two antennas' baseline, in radians counter-clockwise from forward.</summary>
    public double AntennaYaw { get; set; }

    public static string Sentence(string content)
    {
        int checksum = 0;
        foreach (char letter in content)
            checksum ^= letter;
        return $"${content}*{checksum:X2}\r\n";
    }

    public static string Position(LatLon place)
    {
        string latitude = DegreesAndMinutes(place.Latitude, "00");
        string longitude = DegreesAndMinutes(place.Longitude, "000");
        char northOrSouth = place.Latitude < 0 ? 'S' : 'N';
        char eastOrWest = place.Longitude < 0 ? 'W' : 'E';
        return $"{latitude},{northOrSouth},{longitude},{eastOrWest}";
    }

    public override void Advance(double now)
    {
        if (!TryStartPeriod(ref nextEpoch, PeriodSeconds, now))
            return;
        string utc = StartTime.Add(TimeSpan.FromSeconds(now)).ToString("HHmmss.ff", CultureInfo.InvariantCulture);
        if (Model.Quality == 0)
        {
            Send($"GNGGA,{utc},,,,,0,00,,,M,,M,,");
            return;
        }

        if (!IsFrozen)
            pose = new Pose2(0, 0, Turn).ToParent(world.Pose);
        string position = Position(MeasurePosition());
        double course = MeasureCourseDegrees();
        double knots = Math.Abs(world.Speed) * SecondsPerHour / MetresPerNauticalMile;
        Send($"GNGGA,{utc},{position},{Model.Quality},17,0.8,280.000,M,-31.400,M,,");
        Send($"GNRMC,{utc},A,{position},{knots:0.000},{course:0.0},010126,,,{ModeByQuality[Model.Quality]}");
        Send($"GNGST,{utc},1.0,,,,{Model.Sigma:0.000},{Model.Sigma:0.000},{2 * Model.Sigma:0.000}");
        if (Model.HasHeading)
            Send($"GNHDT,{MeasureHeadingDegrees():0.00},T");
    }

    /// <summary>Rounded before it is split, so that 60 minutes never appear.</summary>
    private static string DegreesAndMinutes(double degrees, string degreesFormat)
    {
        decimal minutes = Math.Round((decimal)Math.Abs(degrees) * 60, 8);
        string wholeDegrees = Math.Floor(minutes / 60).ToString(degreesFormat, CultureInfo.InvariantCulture);
        return $"{wholeDegrees}{minutes % 60:00.00000000}";
    }

    private LatLon MeasurePosition()
    {
        var noise = new Point2(random.Gaussian(Model.Sigma), random.Gaussian(Model.Sigma));

        // The shares of the old error and of the new are such that its size stays as stated.
        double kept = Model.DriftSeconds > 0 ? Math.Exp(-PeriodSeconds / Model.DriftSeconds) : 0;
        Point2 error = lastError is { } last ? last * kept + noise * Math.Sqrt(1 - kept * kept) : noise;
        lastError = error;
        return datum.ToLatLon(pose.ToParent(antenna) + Offset + error);
    }

    private double MeasureCourseDegrees()
    {
        double reversal = world.Speed < 0 ? Math.PI : 0;
        double sigma = VelocitySigmaMetresPerSecond / (Math.Abs(world.Speed) + MinCourseMetresPerSecond);
        return datum.ToCompassDegrees(pose.Yaw + reversal + random.Gaussian(sigma));
    }

    private double MeasureHeadingDegrees() =>
        datum.ToCompassDegrees(pose.Yaw + AntennaYaw + random.Gaussian(HeadingSigmaDegrees * Angles.Degree));

    private void Send(string content) => Encoding.ASCII.GetBytes(Sentence(content), Outgoing);
}
