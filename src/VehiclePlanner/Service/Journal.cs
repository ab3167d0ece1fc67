using Microsoft.Extensions.Logging;
using VehiclePlanner.Core;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>
/// Logs what changes, and not what stays the same. Each kind of entry has a rate limit of its own, so that one cannot
/// bury the rest.
/// </summary>
internal sealed partial class Journal(ILogger logger, Func<double> clock)
{
    private const int BurstEntries = 10;
    private const double EntriesPerSecond = 0.2;

    private readonly Dictionary<string, EntryKind> kinds = [];
    private readonly Lock gate = new();
    private Problem[] problems = [];
    private Mode mode;
    private string? linkTrouble = "";

    public void Note(Report report)
    {
        switch (report)
        {
            case StateReport state:
                NoteState(state);
                break;
            case InfoReport { Map: { } map }:
                NoteMap(map);
                break;
            case FrontReport { Job: { } job, Plan: { } plan }:
                Inform(
                    "plan",
                    $"Plan {job.PlanId} to {job.Goal} is {Json.NameOf(plan.Status)}: {plan.Options.Length} routes "
                        + $"in {plan.Timings.TotalMs:0.0} ms. {plan.Message}"
                );
                break;
            case PathReport { Active: true } path:
                Inform(
                    "path",
                    $"Path {path.Revision} of plan {path.PlanId}: {path.Distance:0.0} m, exposure {path.Exposure:G4}."
                );
                break;
            case Reply { Refusal: { } refusal } reply:
                Warn("refusal", $"Refused {UserText.Quote(reply.Id)}: {refusal.Message}");
                break;
        }
    }

    public void NoteLink(string? trouble, LinkSettings broker)
    {
        if (trouble is null)
            Inform("linkUp", $"Connected to the broker at {broker}.");
        else if (trouble != linkTrouble)
            Warn("linkDown", $"{trouble} Trying again.");
        linkTrouble = trouble;
    }

    public void Inform(string kind, string text) => Add(LogLevel.Information, kind, text);

    public void Warn(string kind, string text) => Add(LogLevel.Warning, kind, text);

    public void Alarm(string kind, string text) => Add(LogLevel.Error, kind, text);

    [LoggerMessage(Message = "{Text}")]
    private partial void Write(LogLevel level, string text);

    private void Add(LogLevel level, string kind, string text)
    {
        lock (gate)
        {
            if (!kinds.TryGetValue(kind, out EntryKind? entries))
            {
                entries = new EntryKind();
                kinds[kind] = entries;
            }

            if (!entries.Limit.Allows(clock()))
            {
                entries.Withheld++;
                return;
            }

            if (entries.Withheld > 0)
                text = $"{text.TrimEnd()} ({entries.Withheld} more like this were not logged.)";
            entries.Withheld = 0;
            Write(level, text);
        }
    }

    private void NoteMap(PreparedMap map)
    {
        string source = map.GeoMap.IsSaved ? "saved" : "configured";
        int arcs = 2 * map.Roadmap.Links.Length;
        Inform("map", $"The {source} map's roadmap has {map.Roadmap.Nodes.Length} nodes and {arcs} arcs.");
    }

    private void NoteState(StateReport state)
    {
        if (state.Mode != mode)
            Inform($"mode {state.Mode}", $"Mode: {Json.NameOf(state.Mode)}.");

        Problem[] present = ProblemsWorthLogging(state);
        foreach (Problem problem in Except(present, problems))
        {
            // Nothing is amiss while a vehicle only waits for its sensors, but it is when a failsafe stops one.
            bool isAlarm = problem.Code == state.Hold?.Code && problem.Code != Problems.Paused.Code;
            Add(isAlarm ? LogLevel.Error : LogLevel.Warning, problem.Code, $"{problem.Message} {problem.Remedy}");
        }

        foreach (Problem problem in Except(problems, present))
            Inform($"cleared {problem.Code}", $"Cleared: {problem.Code}.");
        mode = state.Mode;
        problems = present;
    }

    /// <summary>What is missing in the first moments is only starting.</summary>
    private static Problem[] ProblemsWorthLogging(StateReport state)
    {
        if (state.Mode == Mode.Starting)
            return [];
        return [.. state.Problems.Where(problem => !problem.Code.EndsWith("Starting", StringComparison.Ordinal))];
    }

    /// <summary>Problems are the same if their codes are, since a message may hold a changing number.</summary>
    private static IEnumerable<Problem> Except(Problem[] these, Problem[] others) =>
        these.ExceptBy(others.Select(other => other.Code), problem => problem.Code);

    private sealed class EntryKind
    {
        public RateLimit Limit { get; } = new(EntriesPerSecond, BurstEntries);

        /// <summary>How many have been dropped since the last that was logged.</summary>
        public int Withheld { get; set; }
    }
}
