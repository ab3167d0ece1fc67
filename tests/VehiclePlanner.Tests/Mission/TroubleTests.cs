namespace VehiclePlanner.Tests;

/// <summary>
/// Whole missions through one trouble each, judged by the simulator's truth. PLANNER_TROUBLE chooses some by how their
/// names begin, and prints a trace of each.
/// </summary>
public sealed class TroubleTests
{
    private static readonly string[] Chosen = Environment.GetEnvironmentVariable("PLANNER_TROUBLE")?.Split(',');

    public static TheoryData<string, int> Rows()
    {
        TheoryData<string, int> rows = [];
        foreach (string trouble in Troubles.Passable.Keys.Concat(Troubles.Doubtful.Keys).Where(IsChosen))
        {
            foreach (int seed in ChosenSeeds.OrFirst(1))
                rows.Add(trouble, seed);
        }

        return rows;
    }

    [Theory]
    [MemberData(nameof(Rows))]
    public void ItGetsThroughUnaidedOrIfInDoubtGivesUp(string trouble, int seed)
    {
        if (Troubles.Doubtful.TryGetValue(trouble, out Func<Outing> doubtful))
        {
            OutingResult attempt = Drive(trouble, doubtful(), seed);
            bool hasGivenUp = attempt.Refusal is not null || attempt.End == Phase.Holding;
            Assert.True(attempt.IsSafe && (attempt.HasArrived || hasGivenUp), $"{attempt}");
            return;
        }

        OutingResult result = Drive(trouble, Troubles.Passable[trouble](), seed);
        Assert.True(result.IsSafe && result.IsUnaided, $"{result}");
        if (trouble == Troubles.NoTrouble)
            Assert.True(result.Seconds <= 1.25 * result.IdealSeconds, $"too slow: {result}");
    }

    private static bool IsChosen(string trouble) =>
        Chosen is null || Chosen.Any(start => trouble.StartsWith(start, StringComparison.Ordinal));

    private static OutingResult Drive(string trouble, Outing outing, int seed)
    {
        using var run = new OutingRun(outing, seed) { Trace = Chosen is null ? null : new OutingTrace() };
        OutingResult result = run.Drive();
        if (Chosen is not null)
            Console.WriteLine($"{run.Trace}== {trouble}, seed {seed}: {result}");
        return result;
    }
}
