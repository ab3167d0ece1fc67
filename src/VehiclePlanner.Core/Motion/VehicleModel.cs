using VehiclePlanner.Maps;

namespace VehiclePlanner.Core;

/// <summary>The <c>vehicle</c> section: a body and what its wheels can do, in metres and seconds.</summary>
/// <param name="Body">The ground that it covers.</param>
/// <param name="TopSpeed">Of the wheels on either side.</param>
/// <param name="EffectiveTrack">
/// The distance between the wheels, times the factor by which skidding slows a turn.
/// </param>
internal sealed record VehicleModel(Footprint Body, double TopSpeed, double EffectiveTrack)
{
    /// <summary>
    /// The default with a <c>vehicle</c> section. It is what Clearpath's own controller allows an A200.
    /// </summary>
    public const double Acceleration = 1;

    private const double MinSideMetres = 0.2;
    private const double MaxSideMetres = 2;

    /// <summary>Also what a configuration without a <c>vehicle</c> section is taken to be.</summary>
    public static VehicleModel HuskyA200 { get; } = new(new Footprint(0.99, 0.67), TopSpeed: 1, EffectiveTrack: 1.04);

    public static VehicleModel HuskyA300 { get; } = new(new Footprint(0.99, 0.698), TopSpeed: 2, EffectiveTrack: 0.99);

    public static VehicleModel Jackal { get; } =
        new(new Footprint(0.508, 0.43), TopSpeed: 2, EffectiveTrack: 0.56) { ScannerHeight = 0.3 };

    /// <summary>Of a scanner's beams above the ground, unless <c>lidar.mount.z</c> says otherwise.</summary>
    public double ScannerHeight { get; init; } = 0.44;

    /// <summary>A length and a width replace the model's, as for a load that juts out.</summary>
    /// <returns>Null if there is no such section.</returns>
    public static VehicleModel? Read(Field? section)
    {
        if (section is null)
            return null;
        VehicleModel? named = section.Optional("model") is { } name ? Named(name) : null;
        double? length = section.Optional("length")?.Number(MinSideMetres, MaxSideMetres) ?? named?.Body.Length;
        double? width = section.Optional("width")?.Number(MinSideMetres, MaxSideMetres) ?? named?.Body.Width;
        if (length is null || width is null)
            throw section.Error("needs either a model, or a length and a width.");
        return (named ?? HuskyA200) with { Body = new Footprint(length.Value, width.Value) };
    }

    private static VehicleModel Named(Field name) =>
        name.Text() switch
        {
            "husky-a200" => HuskyA200,
            "husky-a300" => HuskyA300,
            "jackal" => Jackal,
            var other => throw name.Error($"is {UserText.Quote(other)}, and must be husky-a200, husky-a300 or jackal."),
        };
}
