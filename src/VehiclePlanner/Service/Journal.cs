using Microsoft.Extensions.Logging;
using VehiclePlanner.Core;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>Logs what changes, and not what stays the same. Each kind of entry has a limit of its own, so that one cannot bury the rest.</summary>
internal sealed partial class Journal(ILogger logger, Func<double> clock)
{
    private const int Burst = 10;
    private const double PerSecond = 0.2;

    private readonly Dictionary<string, (RateLimit Limit, int Withheld)> kinds = [];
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
            case InfoReport { Map: { } site }:
                Inform(
                    "map",
                    $"The {(site.GeoMap.IsSaved ? "saved" : "configured")} map's roadmap has {site.Roadmap.Nodes.Length} nodes "
                        + $"and {2 * site.Roadmap.Links.Length} arcs."
                );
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
            (RateLimit limit, int withheld) = kinds.TryGetValue(kind, out (RateLimit, int) known)
                ? known
                : (new(PerSecond, Burst), 0);
            bool isAllowed = limit.Allows(clock());
            kinds[kind] = (limit, isAllowed ? 0 : withheld + 1);
            if (isAllowed)
                Write(level, withheld == 0 ? text : $"{text.TrimEnd()} ({withheld} more like this were not logged.)");
        }
    }

    private void NoteState(StateReport state)
    {
        if (state.Mode != mode)
            Inform($"mode {state.Mode}", $"Mode: {Json.NameOf(state.Mode)}.");

        // What is missing in the first moments is only starting.
        Problem[] present =
            state.Mode == Mode.Starting
                ? []
                : [.. state.Problems.Where(problem => !problem.Code.EndsWith("Starting", StringComparison.Ordinal))];
        foreach (Problem problem in present.ExceptBy(problems.Select(known => known.Code), problem => problem.Code))
        {
            // Nothing is amiss while a vehicle only waits for its sensors, but it is when a failsafe stops one.
            bool isAlarm = problem.Code == state.Hold?.Code && problem.Code != Problems.Paused.Code;
            Add(isAlarm ? LogLevel.Error : LogLevel.Warning, problem.Code, $"{problem.Message} {problem.Remedy}");
        }

        foreach (Problem problem in problems.ExceptBy(present.Select(known => known.Code), problem => problem.Code))
            Inform($"cleared {problem.Code}", $"Cleared: {problem.Code}.");
        (mode, problems) = (state.Mode, present);
    }
}
