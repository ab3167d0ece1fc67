using VehiclePlanner.Maps;

namespace VehiclePlanner.Link;

/// <summary>A topic and how it is sent.</summary>
/// <param name="Name">The last part of its path.</param>
/// <param name="IsAcknowledged">QoS 1 rather than 0.</param>
/// <param name="IsRetained">Whether the broker keeps the newest.</param>
/// <param name="MostWaiting">How many may wait to be sent before the oldest is dropped.</param>
internal sealed record Topic(string Name, bool IsAcknowledged, bool IsRetained, int MostWaiting = 1)
{
    public const string Root = "vehicle-planner/v1";

    public static readonly Topic Connection = new("connection", true, true);
    public static readonly Topic Info = new("info", true, true);
    public static readonly Topic Map = new("map", true, true);
    public static readonly Topic Threats = new("threats", true, true);
    public static readonly Topic Front = new("front", true, true, MostWaiting: 4);
    public static readonly Topic Path = new("path", true, true, MostWaiting: 4);
    public static readonly Topic State = new("state", false, false);
    public static readonly Topic Reply = new("reply", true, false, MostWaiting: 1024);
    public static readonly Topic Command = new("command", true, false);
    public static readonly Topic Heartbeat = new("heartbeat", false, false);
    public static readonly Topic Scan = new("scan", false, false);
    public static readonly Topic Roadmap = new("roadmap", false, false);

    public string Of(string vehicleId) => $"{Root}/{vehicleId}/{Name}";

    public bool Matches(string path) => path.AsSpan(path.LastIndexOf('/') + 1).SequenceEqual(Name);

    /// <summary>An id is part of topic names and client ids, so it may hold nothing that MQTT gives a meaning.</summary>
    public static bool IsVehicleId(string id) =>
        id.Length is > 0 and <= 64 && id.All(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_' or '.');

    public static string ReadVehicleId(Field field) =>
        IsVehicleId(field.Text())
            ? field.Text()
            : throw field.Error(
                "must be at most 64 letters, digits, '-', '_' and '.', because it is part of every topic."
            );
}
