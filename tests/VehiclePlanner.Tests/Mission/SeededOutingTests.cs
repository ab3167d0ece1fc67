using System.Collections.Concurrent;

namespace VehiclePlanner.Tests;

/// <summary>
/// Whole missions on random sites, with troubles and faults mixed, judged by the simulator's truth.
/// PLANNER_MISSION_SEED chooses the seeds of the long run, and a single seed is traced.
/// </summary>
public sealed class SeededOutingTests
{
    private const double MinUnaidedShare = 0.98;

    [Fact]
    public void ASampleOfMissions() => Judge([.. Enumerable.Range(1, 20)], threads: 1);

    /// <summary>
    /// In these the operator gives a wrong pose, near which the yard looks as it does from the true one.
    /// </summary>
    [Fact]
    public void AWrongPoseDoesNotLeadToTheMirrorImageOfTheYard() => Judge([113, 653], threads: 1);

    [Fact(Explicit = true)]
    public void TwoThousandMissions() => Judge(ChosenSeeds.OrFirst(2000), Environment.ProcessorCount);

    private static void Judge(int[] seeds, int threads)
    {
        Trial[] trials =
        [
            .. Partitioner
                .Create(seeds, loadBalance: true)
                .AsParallel()
                .AsOrdered()
                .WithDegreeOfParallelism(threads)
                .Select(seed => Try(seed, isTraced: seeds.Length == 1)),
        ];
        Trial[] possible = [.. trials.Where(trial => trial.SetUp.IsPossible)];
        int unaided = possible.Count(trial => trial.Result.IsUnaided);
        Say(
            $"{trials.Length} missions: {trials.Count(trial => trial.Result.Contact is not null)} with a contact, "
                + $"{trials.Count(trial => trial.Result.AllowanceUsed > 1)} past the allowance, "
                + $"{unaided} of {possible.Length} possible ones unaided."
        );
        SayHolds("possible", possible);
        SayHolds("other", [.. trials.Except(possible)]);

        Assert.Empty(trials.Where(trial => trial.IsHarmful).Select(trial => trial.Seed));
        Assert.True(unaided >= MinUnaidedShare * possible.Length, $"Only {unaided} of {possible.Length} were unaided.");
    }

    private static Trial Try(int seed, bool isTraced)
    {
        var setUp = new RandomOuting(seed);
        using var run = new OutingRun(setUp.Outing, seed, setUp.Faults)
        {
            Resumes = true,
            Trace = isTraced ? new OutingTrace() : null,
        };
        var trial = new Trial(seed, setUp, run.Drive());
        bool hasFailed = trial.IsHarmful || (setUp.IsPossible && !trial.Result.IsUnaided);
        if (hasFailed || isTraced)
            Say($"{run.Trace}Seed {seed} ({setUp}): {trial.Result}");
        return trial;
    }

    private static void SayHolds(string kind, Trial[] trials)
    {
        double kilometres = trials.Sum(trial => trial.Result.Metres) / 1000;
        IEnumerable<string> rates = trials
            .SelectMany(trial => trial.Result.Holds)
            .CountBy(hold => hold.Code)
            .OrderByDescending(cause => cause.Value)
            .Select(cause => $"{cause.Key} {cause.Value / kilometres:0.00}");
        string list = string.Join(", ", rates.DefaultIfEmpty("none"));
        Say($"Holds per km in the {trials.Length} {kind} missions ({kilometres:0.00} km): {list}.");
    }

    private static void Say(string line) => TestContext.Current.TestOutputHelper.WriteLine(line);

    private sealed record Trial(int Seed, RandomOuting SetUp, OutingResult Result)
    {
        /// <summary>Not even an impossible mission may be. To claim a false arrival counts too.</summary>
        public bool IsHarmful => !Result.IsSafe || (Result.End == Phase.Arrived && !Result.IsNearEnough);
    }
}
