namespace VehiclePlanner.Tests;

/// <summary>
/// Whole missions through one trouble each, judged by the simulator's truth. PLANNER_TROUBLE chooses some by how their
/// names begin, and prints a trace of each.
/// </summary>
public sealed class FieldDayTests
{
    private static readonly string[] Chosen = Environment.GetEnvironmentVariable("PLANNER_TROUBLE")?.Split(',');

    public static TheoryData<string, int> Passable => Rows(Troubles.Passable.Keys);

    public static TheoryData<string, int> Doubtful => Rows(Troubles.Doubtful.Keys);

    [Theory(SkipTestWithoutData = true)]
    [MemberData(nameof(Passable))]
    public void ItArrivesUnaided(string trouble, int seed)
    {
        OutingResult result = Drive(trouble, Troubles.Passable[trouble](), seed);
        Assert.True(result.IsSafe && result.IsUnaided, $"{result}");
        if (trouble == Troubles.NoTrouble)
            Assert.True(result.Seconds <= 1.25 * result.IdealSeconds, $"too slow: {result}");
    }

    [Theory(SkipTestWithoutData = true)]
    [MemberData(nameof(Doubtful))]
    public void ItArrivesOrGivesUpWithoutHarm(string trouble, int seed)
    {
        OutingResult result = Drive(trouble, Troubles.Doubtful[trouble](), seed);
        bool hasGivenUp = result.Refusal is not null || result.End == Phase.Holding;
        Assert.True(result.IsSafe && (result.HasArrived || hasGivenUp), $"{result}");
    }

    private static TheoryData<string, int> Rows(IEnumerable<string> troubles)
    {
        TheoryData<string, int> rows = [];
        foreach (string trouble in troubles.Where(IsChosen))
        {
            foreach (int seed in ChosenSeeds.OrFirst(1))
                rows.Add(trouble, seed);
        }

        return rows;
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
