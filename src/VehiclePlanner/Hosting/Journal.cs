using Microsoft.Extensions.Logging;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>Logs what changes, and not what stays the same.</summary>
internal sealed partial class Journal(ILogger logger)
{
    private const int MostRefusalsPerState = 5;

    private Problem[] problems = [];
    private Mode mode;
    private string? linkTrouble = "";
    private int refusals;

    public void Note(Report report)
    {
        switch (report)
        {
            case StateReport state:
                NoteState(state);
                break;
            case InfoReport { Site: { } site }:
                Inform($"The {(site.Chart.IsSaved ? "saved" : "configured")} map's roadmap has {site.Roadmap.Nodes.Length} nodes and {2 * site.Roadmap.Links.Length} arcs.");
                break;
            case FrontReport { Job: { } job, Plan: { } plan }:
                Inform($"Plan {job.PlanId} to {job.Goal} is {Json.NameOf(plan.Status)}: {plan.Options.Length} routes in {plan.Timings.TotalMs:0.0} ms. {plan.Message}");
                break;
            case PathReport { Active: true } path:
                Inform($"Path {path.Revision} of plan {path.PlanId}: {path.Distance:0.0} m, exposure {path.Exposure:G4}.");
                break;
            case Reply { Refusal: { } refusal } reply when ++refusals <= MostRefusalsPerState:
                Warn($"Refused {InputException.Quote(reply.Id)}: {refusal.Message}");
                break;
        }
    }

    public void NoteLink(string? trouble, string broker)
    {
        if (trouble is null)
            Inform($"Connected to the broker at {broker}.");
        else if (trouble != linkTrouble)
            Warn($"{trouble} Trying again.");
        linkTrouble = trouble;
    }

    public void Inform(string text) => Write(LogLevel.Information, text);

    public void Warn(string text) => Write(LogLevel.Warning, text);

    [LoggerMessage(Message = "{Text}")]
    private partial void Write(LogLevel level, string text);

    private void NoteState(StateReport state)
    {
        refusals = 0;
        if (state.Mode != mode)
            Inform($"Mode: {Json.NameOf(state.Mode)}.");

        // What is missing in the first moments is only starting.
        Problem[] present = state.Mode == Mode.Starting ? []
            : [.. state.Problems.Where(problem => !problem.Code.EndsWith("Starting", StringComparison.Ordinal))];
        foreach (Problem problem in present.ExceptBy(problems.Select(known => known.Code), problem => problem.Code))
            Warn($"{problem.Message} {problem.Remedy}");
        foreach (Problem problem in problems.ExceptBy(present.Select(known => known.Code), problem => problem.Code))
            Inform($"Cleared: {problem.Code}.");
        (mode, problems) = (state.Mode, present);
    }
}
