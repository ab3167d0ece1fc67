using System.Globalization;
using System.Text;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>What the simulated receiver is like. By default it is an RTK receiver with two antennas.</summary>
/// <param name="Quality">As in GGA; 0 is no fix.</param>
/// <param name="Sigma">The noise along each axis, in metres.</param>
/// <param name="HasHeading">Whether it sends HDT.</param>
internal sealed record ReceiverModel(int Quality = 4, double Sigma = 0.015, bool HasHeading = true);

/// <summary>An NMEA receiver that sends GGA, RMC, GST and HDT five times a second.</summary>
internal sealed class SimulatedGps(World world, Datum datum, Point2 antenna, SeededRandom random) : SimulatedDevice
{
    private const double Period = 0.2;
    private const double HeadingSigmaDegrees = 0.15;

    private double nextEpoch;
    private Pose2 pose;

    public ReceiverModel Model { get; set; } = new();

    /// <summary>An error that the receiver does not know it has, as under multipath.</summary>
    public Point2 Offset { get; set; }

    public static string Sentence(string content) =>
        $"${content}*{content.Aggregate(0, (sum, letter) => sum ^ letter):X2}\r\n";

    public static string Position(LatLon place) =>
        $"{Minutes(place.Latitude, "00")},{(place.Latitude < 0 ? 'S' : 'N')},{Minutes(place.Longitude, "000")},{(place.Longitude < 0 ? 'W' : 'E')}";

    public override void Advance(double now)
    {
        if (!IsDue(ref nextEpoch, Period, now))
            return;
        string utc = new TimeOnly(12, 0)
            .Add(TimeSpan.FromSeconds(now))
            .ToString("HHmmss.ff", CultureInfo.InvariantCulture);
        if (Model.Quality == 0)
        {
            Say($"GNGGA,{utc},,,,,0,00,,,M,,M,,");
            return;
        }

        pose = IsFrozen ? pose : world.Pose;
        Point2 noise = new(random.Gaussian(Model.Sigma), random.Gaussian(Model.Sigma));
        string position = Position(datum.ToLatLon(pose.ToParent(antenna) + Offset + noise));
        double course = datum.ToCompassDegrees(
            pose.Yaw + (world.Speed < 0 ? Math.PI : 0) + random.Gaussian(0.03 / (Math.Abs(world.Speed) + 0.01))
        );
        Say($"GNGGA,{utc},{position},{Model.Quality},17,0.8,280.000,M,-31.400,M,,");
        Say(
            $"GNRMC,{utc},A,{position},{Math.Abs(world.Speed) * 3600 / 1852:0.000},{course:0.0},010126,,,{"NADPRFEMSD"[Model.Quality]}"
        );
        Say($"GNGST,{utc},1.0,,,,{Model.Sigma:0.000},{Model.Sigma:0.000},{2 * Model.Sigma:0.000}");
        if (Model.HasHeading)
            Say(
                $"GNHDT,{datum.ToCompassDegrees(pose.Yaw + random.Gaussian(HeadingSigmaDegrees * Angles.Degree)):0.00},T"
            );
    }

    /// <summary>Rounded before it is split, so that 60 minutes never appear.</summary>
    private static string Minutes(double degrees, string degreesFormat)
    {
        decimal minutes = Math.Round((decimal)Math.Abs(degrees) * 60, 8);
        return $"{Math.Floor(minutes / 60).ToString(degreesFormat, CultureInfo.InvariantCulture)}{minutes % 60:00.00000000}";
    }

    private void Say(string content) => Encoding.ASCII.GetBytes(Sentence(content), Outgoing);
}
