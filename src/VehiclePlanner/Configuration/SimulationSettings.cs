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
        var usual = new ReceiverModel();
        return new(
            PathOf("world"),
            start is null ? default : new(start.Point(), start.Optional("yaw")?.Angle() ?? 0),
            section.Optional("seed")?.Integer(int.MinValue, int.MaxValue) ?? 1,
            PathOf("truthFile"),
            new(
                gps?.Optional("quality")?.Integer(0, 9) ?? usual.Quality,
                gps?.Optional("sigma")?.Number(0, 1000) ?? usual.Sigma,
                gps?.Optional("heading")?.Flag() ?? usual.HasHeading
            )
        )
        {
            Slip = section.Optional("slip")?.Number(0, 0.4) ?? 0.03,
            GyroBias = section.Optional("gyroBias")?.Number(-0.1, 0.1) ?? 0.01,
            Obstacles =
            [
                .. section
                    .Optional("obstacles")
                    ?.Items(1000)
                    .Select(item =>
                        (
                            item.Optional("afterSeconds")?.Number(0, 1e9) ?? 0,
                            item.Point(),
                            item.Optional("radius")?.Number(0.01, 100) ?? 0.3
                        )
                    )
                    ?? [],
            ],
        };
    }
}
