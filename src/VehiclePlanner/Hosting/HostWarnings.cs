using System.Collections.Concurrent;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>
/// Problems of the computer and the link, rather than of the mission. Any thread may report one. The state shows it
/// until it is cleared or its time is up.
/// </summary>
internal sealed class HostWarnings(Func<double> clock, string stateDirectory)
{
    private const double FloodSeconds = 2;
    private const double LinkFaultSeconds = 10;
    private const double InterruptionSeconds = 30;
    private const double Never = double.PositiveInfinity;
    private const string DamagedMapCode = "savedMapDamaged";

    private static readonly Problem Interrupted = Warning(
        "missionInterrupted",
        "The daemon stopped during a mission, and has forgotten it.",
        "Set the goal again."
    );
    private static readonly Problem Flood = Warning(
        "commandFlood",
        "Commands are coming too fast, and some are dropped. Stops still count.",
        "Find the program that sends them."
    );
    private static readonly Problem Repeated = Warning(
        "commandRepeated",
        "A command came again, and had no second effect.",
        "Give each new command its own id."
    );
    private static readonly Problem Stale = Warning(
        "commandStale",
        "A command had no fresh token, and was refused.",
        "Check its sender, and the link for delay."
    );
    private static readonly Problem Retained = Warning(
        "commandRetained",
        "A retained command was refused.",
        "Clear it with an empty retained message on its topic."
    );

    private readonly ConcurrentDictionary<string, TimedWarning> byCode = [];
    private readonly ConcurrentDictionary<StoredItem, string> storageFailures = [];

    private string DiskRemedy => $"Make room in {stateDirectory}, or make it writable.";

    /// <summary>The warnings that hold now.</summary>
    public IEnumerable<Problem> Present
    {
        get
        {
            double now = clock();
            List<Problem> problems = [];
            foreach (TimedWarning warning in byCode.Values)
            {
                if (now < warning.ExpiresAt)
                    problems.Add(warning.Problem);
            }

            if (StorageWarning() is { } storage)
                problems.Add(storage);
            return problems;
        }
    }

    public void ReportNotStored(StoredItem item, string cause) => storageFailures[item] = cause;

    public void ClearNotStored(StoredItem item) => storageFailures.TryRemove(item, out _);

    public void ReportRecordingStopped(string cause) =>
        Show(Warning("recordingStopped", $"Recording has stopped: {cause}.", DiskRemedy), expiresAt: Never);

    public void ReportDamagedMap(string cause)
    {
        const string remedy = "Check that the map in use is the right one, or save a new map.";
        Show(Warning(DamagedMapCode, cause, remedy), expiresAt: Never);
    }

    public void ClearDamagedMap() => byCode.TryRemove(DamagedMapCode, out _);

    public void ReportInterruptedMission() => Show(Interrupted, clock() + InterruptionSeconds);

    public void ClearInterruptedMission() => byCode.TryRemove(Interrupted.Code, out _);

    public void ReportOutage(double seconds)
    {
        string message = $"The link to the broker was down for at least {seconds:0.0} s.";
        Show(Warning("linkWasLost", message, "Check the network and the broker."), clock() + LinkFaultSeconds);
    }

    /// <param name="floodedAt">When a command last came past the rate limit.</param>
    public void ReportFlood(double floodedAt) => Show(Flood, floodedAt + FloodSeconds);

    /// <summary>
    /// Only its sender heeds a reply, but some replies show a fault of the link, which whoever is watching should
    /// know of.
    /// </summary>
    public void NoteReply(Reply reply)
    {
        Problem? fault = reply switch
        {
            { IsToRepeat: true } => Repeated,
            { Refusal.Reason: RefusalReason.StaleToken } => Stale,
            { Refusal.Reason: RefusalReason.Retained } => Retained,
            _ => null,
        };
        if (fault is not null)
            Show(fault, clock() + LinkFaultSeconds);
    }

    private static Problem Warning(string code, string message, string remedy) =>
        new(code, ProblemLevel.Warning, message, remedy);

    private void Show(Problem problem, double expiresAt) => byCode[problem.Code] = new TimedWarning(problem, expiresAt);

    /// <summary>A state has one problem for each code, so this one names every item that is not stored.</summary>
    private Problem? StorageWarning()
    {
        List<string> sentences = [];
        foreach (StoredItem item in Enum.GetValues<StoredItem>())
        {
            string subject = item switch
            {
                StoredItem.Threats => "The threats are",
                StoredItem.Zones => "The zones are",
                _ => "The map is",
            };
            if (storageFailures.TryGetValue(item, out string? cause))
                sentences.Add($"{subject} in force, but would be lost at a restart: {cause.TrimEnd('.')}.");
        }

        return sentences.Count == 0 ? null : Warning("storageFailed", string.Join(' ', sentences), DiskRemedy);
    }

    private readonly record struct TimedWarning(Problem Problem, double ExpiresAt);
}
