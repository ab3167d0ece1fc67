using VehiclePlanner.Maps;
using VehiclePlanner.Simulation;

namespace VehiclePlanner;

/// <summary>The <c>simulation</c> section, which only <c>sim</c> and <c>demo</c> use.</summary>
/// <param name="World">The map of what is really there; null if it is the vehicle's own.</param>
/// <param name="Start">The vehicle's true pose.</param>
/// <param name="Seed">Of all the noise.</param>
/// <param name="TruthFile">Gets the true pose as CSV.</param>
/// <param name="Receiver">What the GPS receiver is like.</param>
internal sealed record SimulationSettings(
    string? World,
    Pose2 Start,
    int Seed,
    string? TruthFile,
    ReceiverModel Receiver
)
{
    private const double DefaultSlip = 0.03;
    private const double DefaultGyroBiasRadiansPerSecond = 0.01;
    private const double DefaultObstacleRadiusMetres = 0.3;
    private const int MaxObstacles = 1000;

    /// <summary>The share of the wheels' motion that is lost.</summary>
    public double Slip { get; init; }

    /// <summary>In radians a second.</summary>
    public double GyroBias { get; init; }

    /// <summary>Round obstacles that are on no map, and when each appears.</summary>
    public (double Time, Point2 Centre, double Radius)[] Obstacles { get; init; } = [];

    public static SimulationSettings Read(Field section, string configPath)
    {
        string? PathOf(string key) =>
            section.Optional(key) is { } path ? InputFile.Beside(configPath, path.Text()) : null;

        Field? start = section.Optional("start");
        Field? gps = section.Optional("gps");
        return new SimulationSettings(
            World: PathOf("world"),
            Start: start is null ? default : ReadPose(start),
            Seed: section.Optional("seed")?.Integer(int.MinValue, int.MaxValue) ?? 1,
            TruthFile: PathOf("truthFile"),
            Receiver: ReadReceiver(gps)
        )
        {
            Slip = section.Optional("slip")?.Number(0, 0.4) ?? DefaultSlip,
            GyroBias = section.Optional("gyroBias")?.Number(-0.1, 0.1) ?? DefaultGyroBiasRadiansPerSecond,
            Obstacles = section.Optional("obstacles")?.Items(MaxObstacles).Select(ReadObstacle).ToArray() ?? [],
        };
    }

    private static Pose2 ReadPose(Field pose) => new(pose.Point(), pose.Optional("yaw")?.Angle() ?? 0);

    private static ReceiverModel ReadReceiver(Field? gps)
    {
        var defaults = new ReceiverModel();
        int quality = gps?.Optional("quality")?.Integer(0, 9) ?? defaults.Quality;
        double sigma = gps?.Optional("sigma")?.Number(0, 1000) ?? defaults.Sigma;
        bool hasHeading = gps?.Optional("heading")?.Flag() ?? defaults.HasHeading;
        return new ReceiverModel(quality, sigma, hasHeading);
    }

    private static (double Time, Point2 Centre, double Radius) ReadObstacle(Field obstacle)
    {
        double time = obstacle.Optional("afterSeconds")?.Number(0, 1e9) ?? 0;
        Point2 centre = obstacle.Point();
        double radius = obstacle.Optional("radius")?.Number(0.01, 100) ?? DefaultObstacleRadiusMetres;
        return (time, centre, radius);
    }
}
