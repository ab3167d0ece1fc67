using VehiclePlanner.Maps;

namespace VehiclePlanner.Link;

/// <summary>A topic and how it is sent.</summary>
/// <param name="Name">The last part of its path.</param>
/// <param name="IsAcknowledged">QoS 1 rather than 0.</param>
/// <param name="IsRetained">Whether the broker keeps the newest.</param>
/// <param name="MaxWaiting">How many may wait to be sent before the oldest is dropped.</param>
internal sealed record Topic(string Name, bool IsAcknowledged, bool IsRetained, int MaxWaiting = 1)
{
    public const string Root = "vehicle-planner/v1";

    private const int MaxVehicleIdLength = 64;

    public static readonly Topic Connection = new("connection", IsAcknowledged: true, IsRetained: true);
    public static readonly Topic Info = new("info", IsAcknowledged: true, IsRetained: true);
    public static readonly Topic Map = new("map", IsAcknowledged: true, IsRetained: true);
    public static readonly Topic Threats = new("threats", IsAcknowledged: true, IsRetained: true);
    public static readonly Topic Zones = new("zones", IsAcknowledged: true, IsRetained: true);
    public static readonly Topic Front = new("front", IsAcknowledged: true, IsRetained: true, MaxWaiting: 4);
    public static readonly Topic Path = new("path", IsAcknowledged: true, IsRetained: true, MaxWaiting: 4);
    public static readonly Topic State = new("state", IsAcknowledged: false, IsRetained: false);
    public static readonly Topic Reply = new("reply", IsAcknowledged: true, IsRetained: false, MaxWaiting: 1024);
    public static readonly Topic Command = new("command", IsAcknowledged: true, IsRetained: false);
    public static readonly Topic Heartbeat = new("heartbeat", IsAcknowledged: false, IsRetained: false);
    public static readonly Topic Scan = new("scan", IsAcknowledged: false, IsRetained: false);
    public static readonly Topic Roadmap = new("roadmap", IsAcknowledged: false, IsRetained: false);

    public string Of(string vehicleId) => $"{Root}/{vehicleId}/{Name}";

    public bool Matches(string path) => path.AsSpan(path.LastIndexOf('/') + 1).SequenceEqual(Name);

    /// <summary>
    /// An id is part of topic names and client ids, so it may hold nothing that MQTT gives a meaning.
    /// </summary>
    public static bool IsVehicleId(string id) =>
        id.Length is > 0 and <= MaxVehicleIdLength
        && id.All(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_' or '.');

    public static string ReadVehicleId(Field field)
    {
        string id = field.Text();
        if (IsVehicleId(id))
            return id;
        throw field.Error(
            $"must be at most {MaxVehicleIdLength} letters, digits, '-', '_' and '.', "
                + "because it is part of every topic."
        );
    }
}
