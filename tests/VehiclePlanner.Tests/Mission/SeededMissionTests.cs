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
    public void TwoHundredMissions() =>
        Judge(
            Environment.GetEnvironmentVariable("PLANNER_MISSION_SEED") is { } seed
                ? [JsonNode.Parse(seed).GetValue<int>()]
                : [.. Enumerable.Range(1, 200)]
        );

    private static void Judge(int[] seeds)
    {
        string[] paths =
        [
            .. seeds
                .Select(seed => Maps[seed % Maps.Length])
                .Select(map => map.IsReal ? Repository.Data(map.Map) : Repository.PathOf(map.Map)),
        ];
        MissionOutcome[] outcomes =
        [
            .. seeds.AsParallel().AsOrdered().Select((seed, index) => SeededMission.Run(seed, paths[index])),
        ];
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
