using VehiclePlanner.Link;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>A report that a recording keeps, and that a replay is held to. Its payload is the MQTT message's.</summary>
internal readonly record struct Decision(string Channel, byte[] Payload)
{
    /// <summary>Null for the reports that are not kept.</summary>
    public static Decision? Of(Report report) =>
        report switch
        {
            StateReport state => new Decision(RecordingChannel.State, StateWriter.Write(state)),
            PathReport path => new Decision(RecordingChannel.Path, ReportWriter.Path(path)),
            Reply reply => new Decision(RecordingChannel.Reply, ReportWriter.Reply(reply)),
            _ => null,
        };
}
