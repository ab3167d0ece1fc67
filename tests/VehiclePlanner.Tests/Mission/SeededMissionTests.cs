namespace VehiclePlanner.Tests;

/// <summary>
/// Whole missions on the estimated pose, judged by the simulator's truth. PLANNER_MISSION_SEED repeats one.
/// </summary>
public sealed class SeededMissionTests
{
    private static readonly (string Map, bool IsReal)[] Maps =
    [
        ("config/maps/course.yaml", false),
        ("maps/husky-playpen/playpen_map.yaml", true),
        ("config/maps/course.yaml", false),
        ("maps/stata-basement/stata_basement.yaml", true),
        ("maps/aws-warehouse/map.yaml", true),
    ];

    [Fact]
    public void MissionsOnTheDemoCourseArrive() => Judge([5, 7, 10]);

    [Fact]
    public void MissionsOnRealMapsArrive() => Judge([1, 3, 4, 6]);

    [Fact(Explicit = true)]
    public void TwoHundredMissions() => Judge(ChosenSeeds.OrFirst(200));

    [Fact]
    public void MissionsWithFaultsAreNeverConfidentlyWrong() => JudgeWithFaults([.. Enumerable.Range(1, 9)]);

    [Fact(Explicit = true)]
    public void TwoHundredMissionsWithFaults() => JudgeWithFaults(ChosenSeeds.OrFirst(200));

    private static MissionOutcome[] Run(int[] seeds, bool withFaults)
    {
        string[] paths =
        [
            .. seeds
                .Select(seed => Maps[seed % Maps.Length])
                .Select(map => map.IsReal ? Repository.Data(map.Map) : Repository.PathOf(map.Map)),
        ];
        MissionOutcome RunOne(int seed, int index) =>
            SeededMission.Run(seed, paths[index], withFaults ? new(seed) : null);
        return [.. seeds.AsParallel().AsOrdered().Select(RunOne)];
    }

    /// <summary>With faults it may hold, or refuse to set out. It may not overspend, or claim what is not so.</summary>
    private static void JudgeWithFaults(int[] seeds)
    {
        MissionOutcome[] outcomes = Run(seeds, withFaults: true);
        ITestOutputHelper output = TestContext.Current.TestOutputHelper;
        foreach ((int seed, MissionOutcome one) in seeds.Zip(outcomes))
        {
            int pastThreeSigmas = one.ErrorsInSigmas.Count(error => error > 3);
            if (one.Hold is not null || pastThreeSigmas > one.ErrorsInSigmas.Count / 100)
                output.WriteLine($"{one} ({new SeededFaults(seed)}; {pastThreeSigmas} ticks past three sigmas)");
        }

        MissionOutcome[] arrived = [.. outcomes.Where(one => one.Hold is null)];
        double withinThreeSigmas = outcomes.SelectMany(one => one.ErrorsInSigmas).Average(error => error <= 3 ? 1 : 0);
        output.WriteLine(
            $"{arrived.Length} of {outcomes.Length} arrived, at worst {arrived.Max(one => one.Miss):0.000} m off; "
                + $"at most {outcomes.Max(one => one.AllowanceUsed):P1} of an allowance used; "
                + $"within three sigmas {withinThreeSigmas:P2} of the time."
        );
        Assert.All(outcomes, one => Assert.False(one.HasCollided || one.AllowanceUsed > 1, $"{one}"));
        Assert.All(arrived, one => Assert.True(one.Miss <= 0.25, $"{one}"));
        Assert.InRange(withinThreeSigmas, 0.99, 1);

        // A vehicle that never moved would pass all of the above.
        Assert.InRange(arrived.Length, outcomes.Length / 2, outcomes.Length);
    }

    private static void Judge(int[] seeds)
    {
        MissionOutcome[] outcomes = Run(seeds, withFaults: false);
        MissionOutcome[] held = [.. outcomes.Where(outcome => outcome.Hold is not null)];
        MissionOutcome[] arrived = [.. outcomes.Except(held)];
        Assert.True(held.Length <= outcomes.Length / 100, string.Join('\n', held.AsEnumerable()));

        double[] offsets = [.. outcomes.SelectMany(outcome => outcome.Offsets).Order()];
        double usualOffset = offsets[offsets.Length * 95 / 100];
        TestContext.Current.TestOutputHelper.WriteLine(
            $"{arrived.Length} of {outcomes.Length} arrived, at worst {arrived.Max(one => one.Miss):0.000} m off; "
                + $"cross-track {usualOffset:0.000} m at 95 %, {offsets[^1]:0.000} m at worst; "
                + $"at most {outcomes.Max(one => one.AllowanceUsed):P1} of an allowance used; "
                + $"{outcomes.Sum(one => one.Metres):0} m in {outcomes.Sum(one => one.Seconds):0} s. "
                + string.Join(' ', held.AsEnumerable())
        );
        Assert.All(outcomes, one => Assert.False(one.HasCollided || one.AllowanceUsed > 1, $"{one}"));
        Assert.All(arrived, one => Assert.True(one.Miss <= 0.25, $"{one}"));
        Assert.InRange(usualOffset, 0, 0.1);
    }
}
