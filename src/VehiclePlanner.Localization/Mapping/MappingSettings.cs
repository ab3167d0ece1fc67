using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>The <c>mapping</c> section.</summary>
/// <param name="Size">The side of the square that can be mapped, centred where mapping starts, in metres.</param>
/// <param name="Resolution">A cell's side in metres.</param>
internal sealed record MappingSettings(double Size = 120, double Resolution = 0.05)
{
    public int CellsPerSide => (int)Math.Ceiling(Size / Resolution);

    public static MappingSettings Read(Field? section, int maxCells)
    {
        var defaults = new MappingSettings();
        if (section is null)
            return defaults;

        var settings = new MappingSettings(
            section.Optional("size")?.Number(5, 800) ?? defaults.Size,
            section.Optional("resolution")?.Number(0.02, 1) ?? defaults.Resolution
        );
        int side = settings.CellsPerSide;
        if ((long)side * side > maxCells)
            throw section.Error($"would need {side} x {side} cells; the limit is {maxCells} in all.");
        return settings;
    }
}
