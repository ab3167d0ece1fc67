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

    /// <summary>Lets a browser see everything and command nothing.</summary>
    public Secret? WatchToken { get; init; }

    public StationTls? Tls { get; init; }

    /// <summary>What does not stop a start, but wants a warning.</summary>
    public string[] Weaknesses
    {
        get
        {
            if (Tls is null && !IPAddress.IsLoopback(Host))
                return [$"The station at {this} has no TLS, so others can read its token. Set station.tls."];
            if (Tls is not null && Certificates.FaultOfDates(Tls.Certificate) is { } fault)
                return [$"Browsers will refuse the station: its certificate {fault}."];
            return [];
        }
    }

    public static StationSettings Read(Field? section, string configPath)
    {
        IPAddress host = ReadHost(section?.Optional("host"));
        int port = section?.Optional("port")?.Integer(0, IPEndPoint.MaxPort) ?? DefaultPort;
        string? imagery = section?.Optional("imagery")?.Text();
        return new StationSettings(host, port, Secret.Read(section, "station", "accessToken", configPath))
        {
            Imagery = imagery is null ? null : InputFile.Beside(configPath, imagery),
            ImageryCredit = section?.Optional("imageryCredit")?.Text(),
            WatchToken = Secret.Read(section, "station", "watchToken", configPath),
            Tls = section?.Optional("tls") is { } tls ? new StationTls(tls, configPath) : null,
        };
    }

    /// <summary>
    /// Reads and checks the tokens and the certificate. That waits until a station starts, so that a vehicle can share
    /// the file without holding them.
    /// </summary>
    public void LoadSecrets()
    {
        Tls?.Load();
        RequireLength(AccessToken, "accessToken");
        RequireLength(WatchToken, "watchToken");
        if (WatchToken is not null && AccessToken is null)
            throw new InputException("'station.watchToken' needs a 'station.accessToken', or anybody could command.");
        if (WatchToken is not null && WatchToken.Reveal() == AccessToken?.Reveal())
            throw new InputException("'station.watchToken' must differ from 'station.accessToken'.");

        bool hasCredentials = AccessToken is not null || Tls is { RequiresClientCertificate: true };
        if (!hasCredentials && !IPAddress.IsLoopback(Host))
        {
            throw new InputException(
                $"'station.host' is {Host}, which others can reach, so 'station.accessToken' is needed. "
                    + "station.accessTokenFile and VEHICLE_PLANNER_Station__AccessToken set it too."
            );
        }
    }

    public override string ToString() => new IPEndPoint(Host, Port).ToString();

    private static void RequireLength(Secret? token, string key)
    {
        if (token?.Reveal() is { Length: < MinTokenLength })
            throw new InputException($"'station.{key}' must have at least {MinTokenLength} characters.");
    }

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
