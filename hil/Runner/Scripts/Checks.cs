using System.Text.Json.Nodes;
using VehiclePlanner.Core;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;

namespace VehiclePlanner.Hil;

/// <summary>What a scenario can demand. <see cref="Run"/> has the three checks that hold in every one.</summary>
internal static class Checks
{
    private const double RestingMetresPerSecond = 0.03;
    private const double MovingMetresPerSecond = 0.3;
    private const double RestSeconds = 0.5;
    private const double GoalMetres = 0.3;
    private const double StillMetres = 0.05;
    private const double MaxGrowthMegabytes = 5;
    private const int MaxGrowthCount = 4;

    private enum Kind
    {
        Ready,
        Calm,
        Mode,
        Problem,
        Reply,
        Moving,
        Stop,
        Still,
        Arrival,
        Flat,
    }

    /// <summary>Of every kind of check, as a failure names it.</summary>
    public static string[] Names =>
        [.. Enum.GetValues<Kind>().Select(Json.NameOf), "noCollision", "allowance", "noRestart"];

    public static Step Read(Field check, Field step)
    {
        double patience = step.Optional("withinSeconds")?.Number(0.1, 3600) ?? Run.PatienceSeconds;
        Kind kind = check.Choice<Kind>();
        Step Expect(string wanted, Func<Run, bool> holds)
        {
            Task AwaitAsync(Run run) =>
                run.UntilAsync(Json.NameOf(kind), $"Expected {wanted}", () => holds(run), patience);

            return new Step($"Expect {wanted}", AwaitAsync);
        }

        switch (kind)
        {
            case Kind.Ready:
                return Expect("every device well, and no error", IsReady);
            case Kind.Calm:
                return Expect("no problem but a hold's own", IsCalm);
            case Kind.Mode:
                string mode = Json.NameOf(step["is"].Choice<Mode>());
                return Expect($"the mode {mode}", run => run.Mode == mode);
            case Kind.Problem:
                string[] codes = step["code"].Text().Split('|');
                return Expect($"the problem {string.Join(" or ", codes)}", run => HasHadProblem(run, codes));
            case Kind.Reply:
                string outcome = step["is"].Text();
                return Expect($"the reply {outcome}", run => run.Outcome == outcome);
            case Kind.Moving:
                return Expect("motion", HasMoved);
            case Kind.Stop:
                double metres = step["withinMetres"].Number(0, 100);
                return new Step($"Expect a stop within {metres} m", run => RequireStopAsync(run, metres, patience));
            case Kind.Still:
                double seconds = step["seconds"].Number(0.1, 3600);
                return new Step($"Expect no motion for {seconds} s", run => RequireStillAsync(run, seconds));
            case Kind.Arrival:
                return Expect("arrival at the goal", HasArrived);
            default:
                return new Step("Expect flat memory, threads and descriptors", RequireFlatAsync);
        }
    }

    public static bool IsReady(Run run)
    {
        if (run.State is not { } state)
            return false;
        bool areDevicesWell = state["devices"]!.AsObject().All(device => device.Value?["status"]?.ToString() == "ok");
        bool hasError = state["problems"]!.AsArray().Any(problem => problem?["level"]?.ToString() == "error");
        return areDevicesWell && !hasError;
    }

    /// <summary>
    /// Compares the highest of the last third with the highest of the first, so that a saw-tooth passes and a slope
    /// does not.
    /// </summary>
    public static void RequireFlat(Usage[] usages)
    {
        int third = usages.Length / 3;
        if (third == 0)
        {
            const string complaint = "There are too few measurements; 'mark' must come some seconds earlier.";
            throw new CheckFailedException("flat", complaint);
        }

        void RequireGrowthWithin(double maxGrowth, string unit, Func<Usage, double> amount)
        {
            double early = usages[..third].Max(amount);
            double late = usages[^third..].Max(amount);
            if (late > early + maxGrowth)
                throw new CheckFailedException("flat", $"The daemon grew from {early:0} to {late:0} {unit}.");
        }

        RequireGrowthWithin(MaxGrowthMegabytes, "MB", usage => usage.Megabytes);
        RequireGrowthWithin(MaxGrowthCount, "threads", usage => usage.Threads);
        RequireGrowthWithin(MaxGrowthCount, "descriptors", usage => usage.Descriptors);
    }

    private static Task RequireFlatAsync(Run run)
    {
        RequireFlat([.. run.Witness.Usages]);
        return Task.CompletedTask;
    }

    private static bool IsCalm(Run run)
    {
        if (run.State is not { } state)
            return false;
        string? holdCode = state["hold"]?["code"]?.ToString();
        return Witness.ProblemsOf(state).All(code => code == holdCode);
    }

    private static bool HasHadProblem(Run run, string[] codes)
    {
        IEnumerable<JsonNode> states = run.Messages.Since(run.ActedAt, Topic.State);
        return states.SelectMany(Witness.ProblemsOf).Intersect(codes).Any();
    }

    private static bool HasMoved(Run run) =>
        run.Witness.Since(run.ActedAt).Any(moment => moment.Speed > MovingMetresPerSecond);

    private static bool HasArrived(Run run) =>
        run.Mode == "arrived" && run.Witness.Newest.Position.DistanceTo(run.Goal) < GoalMetres;

    private static bool IsAtRest(Run run)
    {
        if (run.Now <= run.ActedAt + RestSeconds)
            return false;
        Moment[] lately = [.. run.Witness.Since(run.Now - RestSeconds)];
        return lately.Length >= 2 && lately.All(moment => Math.Abs(moment.Speed) < RestingMetresPerSecond);
    }

    private static async Task RequireStopAsync(Run run, double metres, double patience)
    {
        await run.UntilAsync("stop", "Expected a stop", () => IsAtRest(run), patience);
        double driven = run.Witness.DrivenSince(run.ActedAt);
        run.Note($"It stopped after {driven:0.00} m");
        if (driven > metres)
            throw new CheckFailedException("stop", $"It stopped after {driven:0.00} m, and {metres} m is the most.");
    }

    private static async Task RequireStillAsync(Run run, double seconds)
    {
        double began = run.Now;
        Point2 place = run.Witness.Newest.Position;
        await run.WaitAsync(seconds);
        double moved = 0;
        foreach (Moment moment in run.Witness.Since(began))
            moved = Math.Max(moved, moment.Position.DistanceTo(place));
        if (moved > StillMetres)
            throw new CheckFailedException("still", $"It moved {moved:0.00} m.");
    }
}
