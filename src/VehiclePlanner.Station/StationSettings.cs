using System.Net;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Station;

/// <summary>The <c>station</c> section. It prints as its address alone.</summary>
internal sealed record StationSettings(IPAddress Host, int Port, Secret? AccessToken)
{
    private const int MinTokenLength = 12;
    private const int DefaultPort = 8080;

    /// <summary>A GeoTIFF, or a folder of tiles. Only a station opens it.</summary>
    public string? Imagery { get; init; }

    public string? ImageryCredit { get; init; }

    public static StationSettings Read(Field? section, string configPath)
    {
        IPAddress host = ReadHost(section?.Optional("host"));
        int port = section?.Optional("port")?.Integer(0, IPEndPoint.MaxPort) ?? DefaultPort;
        string? imagery = section?.Optional("imagery")?.Text();
        return new StationSettings(host, port, Secret.Read(section, "station", "accessToken", configPath))
        {
            Imagery = imagery is null ? null : InputFile.Beside(configPath, imagery),
            ImageryCredit = section?.Optional("imageryCredit")?.Text(),
        };
    }

    /// <summary>
    /// Checked when a station starts, so that a vehicle can share the file without holding the token.
    /// </summary>
    public void RequireSoundToken()
    {
        if (AccessToken?.Reveal() is { Length: < MinTokenLength })
            throw new InputException($"'station.accessToken' must have at least {MinTokenLength} characters.");
        if (AccessToken is null && !IPAddress.IsLoopback(Host))
        {
            throw new InputException(
                $"'station.host' is {Host}, which others can reach, so 'station.accessToken' is needed. "
                    + "station.accessTokenFile and VEHICLE_PLANNER_Station__AccessToken set it too."
            );
        }
    }

    public override string ToString() => new IPEndPoint(Host, Port).ToString();

    private static IPAddress ReadHost(Field? field)
    {
        if (field is null)
            return IPAddress.Loopback;
        if (IPAddress.TryParse(field.Text(), out IPAddress? address))
            return address;
        if (LinkSettings.IsLoopback(field.Text()))
            return IPAddress.Loopback;
        throw field.Error("must be an IP address of this computer, or 0.0.0.0 for all of them.");
    }
}
