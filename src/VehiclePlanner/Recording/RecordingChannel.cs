namespace VehiclePlanner;

/// <summary>The names of a recording's channels. Each device has two more: its own name, and its port's.</summary>
internal static class RecordingChannel
{
    public const string Header = "header";

    // What the vehicle was given.
    public const string Command = "command";
    public const string Heartbeat = "heartbeat";
    public const string Result = "result";
    public const string MapResult = "mapping";
    public const string PreparedMap = "site";
    public const string Tick = "tick";
    public const string Stop = "stop";

    // What it decided.
    public const string State = "state";
    public const string Path = "path";
    public const string Reply = "reply";

    public const string PortSuffix = "/port";

    /// <summary>The channel that tells of a device's port opening and closing.</summary>
    public static string PortOf(string device) => device + PortSuffix;
}
