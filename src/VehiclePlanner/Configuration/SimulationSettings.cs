using VehiclePlanner.Maps;
using VehiclePlanner.Simulation;

namespace VehiclePlanner;

/// <summary>The <c>simulation</c> section, which only <c>sim</c> and <c>demo</c> use.</summary>
/// <param name="World">The map of what is really there; null if it is the vehicle's own.</param>
/// <param name="Seed">Of all the noise.</param>
/// <param name="TruthFile">Gets the true pose as CSV.</param>
/// <param name="Receiver">What the GPS receiver is like.</param>
internal sealed record SimulationSettings(string? World, int Seed, string? TruthFile, ReceiverModel Receiver)
{
    private const double DefaultSlip = 0.03;
    private const double DefaultGyroBiasRadiansPerSecond = 0.01;

    /// <summary>The share of the wheels' motion that is lost.</summary>
    public double Slip { get; init; }

    /// <summary>In radians a second.</summary>
    public double GyroBias { get; init; }

    /// <summary>The same for the gyro's roll and pitch.</summary>
    public double GyroTiltBias { get; init; }

    /// <summary>Of the scan's plane above the ground, in metres.</summary>
    public double ScannerHeight { get; init; }

    public required SiteSettings Site { get; init; }

    public static SimulationSettings Read(Field section, string configPath)
    {
        string? PathOf(string key) =>
            section.Optional(key) is { } path ? InputFile.Beside(configPath, path.Text()) : null;

        Field? gps = section.Optional("gps");
        return new SimulationSettings(
            World: PathOf("world"),
            Seed: section.Optional("seed")?.Integer(int.MinValue, int.MaxValue) ?? 1,
            TruthFile: PathOf("truthFile"),
            Receiver: ReadReceiver(gps)
        )
        {
            Slip = section.Optional("slip")?.Number(0, 0.4) ?? DefaultSlip,
            GyroBias = section.Optional("gyroBias")?.Number(-0.1, 0.1) ?? DefaultGyroBiasRadiansPerSecond,
            GyroTiltBias = section.Optional("gyroTiltBias")?.Number(-0.1, 0.1) ?? 0,
            ScannerHeight = section.Optional("scannerHeight")?.Number(0.05, 1.9) ?? Optics.UsualHeightMetres,
            Site = new SiteSettings(section),
        };
    }

    private static ReceiverModel ReadReceiver(Field? gps)
    {
        var defaults = new ReceiverModel();
        int quality = gps?.Optional("quality")?.Integer(0, 9) ?? defaults.Quality;
        double sigma = gps?.Optional("sigma")?.Number(0, 1000) ?? defaults.Sigma;
        bool hasHeading = gps?.Optional("heading")?.Flag() ?? defaults.HasHeading;
        double driftSeconds = gps?.Optional("driftSeconds")?.Number(0, 1e6) ?? defaults.DriftSeconds;
        return new ReceiverModel(quality, sigma, hasHeading, driftSeconds);
    }
}
