using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>The <c>recording</c> section.</summary>
/// <param name="Directory">Where the files go.</param>
/// <param name="MaxBytes">The bound on all the recordings in it.</param>
internal sealed record RecordingSettings(string Directory, long MaxBytes)
{
    private const double DefaultMegabytes = 2000;

    public static RecordingSettings Read(Field section, string configPath, string stateDirectory)
    {
        string directory = section.Optional("directory") is { } given
            ? InputFile.Beside(configPath, given.Text())
            : Path.Combine(stateDirectory, "recordings");
        double megabytes = section.Optional("maxMegabytes")?.Number(1, 10_000_000) ?? DefaultMegabytes;
        return new RecordingSettings(directory, (long)(megabytes * 1e6));
    }
}
