using System.Net;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Station;

/// <summary>The <c>station</c> section. It prints as its address alone.</summary>
internal sealed record StationSettings(IPAddress Host, int Port, Secret? AccessToken)
{
    private const int ShortestToken = 12;

    public static StationSettings Read(Field? section, string configPath)
    {
        IPAddress? host = IPAddress.Loopback;
        if (section?.Optional("host") is { } given && !IPAddress.TryParse(given.Text(), out host))
            host = LinkSettings.IsLoopback(given.Text())
                ? IPAddress.Loopback
                : throw given.Error("must be an IP address of this computer, or 0.0.0.0 for all of them.");
        return new(
            host,
            section?.Optional("port")?.Integer(0, 65535) ?? 8080,
            Secret.Read(section, "station", "accessToken", configPath)
        );
    }

    /// <summary>Checked when a station starts, so that a vehicle can share the file without holding the token.</summary>
    public void RequireSoundToken()
    {
        if (AccessToken?.Reveal() is { Length: < ShortestToken })
            throw new InputException($"'station.accessToken' must have at least {ShortestToken} characters.");
        if (AccessToken is null && !IPAddress.IsLoopback(Host))
        {
            throw new InputException(
                $"'station.host' is {Host}, which others can reach, so 'station.accessToken' is needed. "
                    + "station.accessTokenFile and VEHICLE_PLANNER_Station__AccessToken set it too."
            );
        }
    }

    public override string ToString() => new IPEndPoint(Host, Port).ToString();
}
