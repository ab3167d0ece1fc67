using VehiclePlanner.Core;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;

namespace VehiclePlanner.Hil;

/// <summary>What a scenario can demand. <see cref="Run"/> has the three that hold in every one.</summary>
internal static class Checks
{
    private const double RestingSpeed = 0.03;
    private const double MovingSpeed = 0.3;
    private const double RestSeconds = 0.5;
    private const double GoalMetres = 0.3;
    private const double StillMetres = 0.05;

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
        double within = step.Optional("withinSeconds")?.Number(0.1, 3600) ?? Run.PatienceSeconds;
        string name = Json.NameOf(check.Choice<Kind>());
        Step Await(string wanted, Func<Run, bool> holds) =>
            new($"Expect {wanted}", run =>
                run.AwaitAsync(name, $"Expected {wanted}", () => holds(run) ? run : null, within)
            );

        return check.Choice<Kind>() switch
        {
            Kind.Ready => Await("every device well, and no error", IsReady),
            Kind.Calm => Await("no problem but a hold's own", run =>
                run.State is { } state
                && Witness.ProblemsOf(state).All(code => code == state["hold"]?["code"]?.ToString())
            ),
            Kind.Mode when Json.NameOf(step["is"].Choice<Mode>()) is var mode => Await($"the mode {mode}", run =>
                run.State?["mode"]?.ToString() == mode
            ),
            Kind.Problem when step["code"].Text().Split('|') is var codes => Await(
                $"the problem {string.Join(" or ", codes)}",
                run =>
                    run.Operator.Since(run.ActedAt, Topic.State).SelectMany(Witness.ProblemsOf).Intersect(codes).Any()
            ),
            Kind.Reply when step["is"].Text() is var outcome => Await($"the reply {outcome}", run =>
                run.Outcome == outcome
            ),
            Kind.Moving => Await("motion", run =>
                run.Witness.Since(run.ActedAt).Any(moment => moment.Speed > MovingSpeed)
            ),
            Kind.Stop when step["withinMetres"].Number(0, 100) is double metres => new(
                $"Expect a stop within {metres} m",
                run => StopAsync(run, metres, within)
            ),
            Kind.Still when step["seconds"].Number(0.1, 3600) is double seconds => new(
                $"Expect no motion for {seconds} s",
                run => StillAsync(run, seconds)
            ),
            Kind.Arrival => Await("arrival at the goal", run =>
                run.State?["mode"]?.ToString() == "arrived"
                && run.Witness.Newest.Position.DistanceTo(run.Goal) < GoalMetres
            ),
            _ => new("Expect flat memory, threads and descriptors", run =>
                Task.Run(() => RequireFlat([.. run.Witness.Usages]))
            ),
        };
    }

    public static bool IsReady(Run run) =>
        run.State is { } state
        && state["devices"]!.AsObject().All(device => device.Value?["status"]?.ToString() == "ok")
        && state["problems"]!.AsArray().All(problem => problem?["level"]?.ToString() != "error");

    /// <summary>The highest of the last third against the highest of the first, so that a saw-tooth passes and a slope does not.</summary>
    public static void RequireFlat(Usage[] usages)
    {
        if (usages.Length < 3)
            throw new CheckFailedException(
                "flat",
                "There are too few measurements; 'mark' must come some seconds earlier."
            );
        foreach (
            (string what, Func<Usage, double> amount, double slack) in ((string, Func<Usage, double>, double)[])
                [
                    ("MB", usage => usage.Megabytes, 5),
                    ("threads", usage => usage.Threads, 4),
                    ("descriptors", usage => usage.Descriptors, 4),
                ]
        )
        {
            (double early, double late) = (
                usages[..(usages.Length / 3)].Max(amount),
                usages[^(usages.Length / 3)..].Max(amount)
            );
            if (late > early + slack)
                throw new CheckFailedException("flat", $"The daemon grew from {early:0} to {late:0} {what}.");
        }
    }

    private static async Task StopAsync(Run run, double metres, double within)
    {
        await run.AwaitAsync(
            "stop",
            "Expected a stop",
            () =>
                run.Now > run.ActedAt + RestSeconds
                && run.Witness.Since(run.Now - RestSeconds).ToArray() is [_, _, ..] lately
                && Array.TrueForAll(lately, moment => Math.Abs(moment.Speed) < RestingSpeed)
                    ? run
                    : null,
            within
        );
        double driven = run.Witness.DrivenSince(run.ActedAt);
        run.Note($"It stopped after {driven:0.00} m");
        if (driven > metres)
            throw new CheckFailedException("stop", $"It stopped after {driven:0.00} m, and {metres} m is the most.");
    }

    private static async Task StillAsync(Run run, double seconds)
    {
        (double began, Point2 place) = (run.Now, run.Witness.Newest.Position);
        await run.WaitAsync(seconds);
        if (
            run.Witness.Since(began).Select(moment => moment.Position.DistanceTo(place)).DefaultIfEmpty().Max()
            is > StillMetres
                and double moved
        )
            throw new CheckFailedException("still", $"It moved {moved:0.00} m.");
    }
}
