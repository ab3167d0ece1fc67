using System.Collections.Concurrent;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>Problems of the computer and the link rather than the mission. Any thread may post one, and the state shows it for a while.</summary>
internal sealed class HostWarnings(Func<double> clock, string stateDirectory)
{
    private const double BriefSeconds = 10;
    private const double LongSeconds = 30;
    private const string StorageFailed = "storageFailed";
    private const string Interrupted = "missionInterrupted";

    private readonly ConcurrentDictionary<string, (Problem Problem, double Until)> posted = [];

    private string MakeRoom => $"Make room in {stateDirectory}, or make it writable.";

    public IEnumerable<Problem> Present =>
        posted.Where(notice => clock() < notice.Value.Until).Select(notice => notice.Value.Problem);

    /// <param name="cause">Null once a change has been stored.</param>
    public void OfStorage(string? cause) =>
        Post(
            StorageFailed,
            $"A change is in force, but would be lost at a restart: {cause}",
            MakeRoom,
            cause is null ? 0 : double.PositiveInfinity
        );

    public void OfRecording(string cause) =>
        Post("recordingStopped", $"Recording has stopped: {cause}.", MakeRoom, double.PositiveInfinity);

    /// <param name="cause">Null once the operator has saved a map.</param>
    public void OfDamagedMap(string? cause) =>
        Post(
            "savedMapDamaged",
            cause ?? "",
            "Check that the map in use is the right one, or save a new map.",
            cause is null ? 0 : double.PositiveInfinity
        );

    /// <param name="isOver">Whether the operator has since been heard from.</param>
    public void OfInterruption(bool isOver) =>
        Post(
            Interrupted,
            "The daemon stopped during a mission, and has forgotten it.",
            "Set the goal again.",
            isOver ? 0 : LongSeconds
        );

    public void OfOutage(double seconds) =>
        Post(
            "linkWasLost",
            $"The link to the broker was down for at least {seconds:0.0} s.",
            "Check the network and the broker.",
            BriefSeconds
        );

    public void OfFlood(double at) =>
        Post(
            "commandFlood",
            "Commands are coming too fast, and some are dropped. Stops still count.",
            "Find the program that sends them.",
            at + 2 - clock()
        );

    /// <summary>Only its sender heeds a reply, but these are faults of the link, which whoever is watching should know of.</summary>
    public void OfReply(Reply reply)
    {
        if (reply.IsToRepeat)
            Post(
                "commandRepeated",
                "A command came again, and had no second effect.",
                "Give each new command its own id.",
                BriefSeconds
            );
        else if (reply.Refusal?.Reason == RefusalReason.StaleToken)
            Post(
                "commandStale",
                "A command had no fresh token, and was refused.",
                "Check its sender, and the link for delay.",
                BriefSeconds
            );
        else if (reply.Refusal?.Reason == RefusalReason.Retained)
            Post(
                "commandRetained",
                "A retained command was refused.",
                "Clear it with an empty retained message on its topic.",
                BriefSeconds
            );
    }

    private void Post(string code, string message, string remedy, double seconds) =>
        posted[code] = (new(code, ProblemLevel.Warning, message, remedy), clock() + seconds);
}
