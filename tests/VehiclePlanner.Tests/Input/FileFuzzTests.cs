namespace VehiclePlanner.Tests;

public sealed class FileFuzzTests : IDisposable
{
    private const int Megabyte = 1 << 20;

    private readonly Scratch scratch = new();

    [Theory]
    [InlineData("P2\n# made by hand\n3 2\n255\n0 205 254\n1 2 3\n")]
    [InlineData("P5 3 2 255\nabcdef")]
    [InlineData("P5 3 1 65535\nabcdef")]
    public void Pgm(string sample) =>
        Try("m.pgm", sample, 1000, Megabyte, path => MapImage.Load(path, MapLimits.MapCells));

    [Fact]
    public void MapDescription()
    {
        string path = scratch.WriteMap("m", 1, 1, (_, _) => false);
        Try("m.yaml", File.ReadAllText(path) + "mode: trinary # as ever\n", 1000, Megabyte, changed =>
            MapFile.Load(changed)
        );
    }

    [Fact]
    public void Dimacs() =>
        Try("g.gr", "c four arcs\np sp 3 4\na 1 2 5\na 2 3 7\na 1 3 20\na 3 1 0\n", 500, 5 * Megabyte, path =>
            VehiclePlanner.Dimacs.Read(path, path)
        );

    [Theory]
    [InlineData("FLASER 4 1.5 2.5 81.9 3 1 2 0.5 1 2 0.5 100.25 host 0.1\n")]
    [InlineData("ROBOTLASER1 0 -0.75 1.5 0.5 30 0.01 0 4 1.5 2.5 30 3 1 9 1 2 0.5 1 2 0.5 0 0 0 0 0 100.25 host 0.1\n")]
    public void Carmen(string line) =>
        Try("a.log", $"# a log\n{line}ODOM 1 2 3\n{line}{line}", 500, 5 * Megabyte, path =>
            Assert.All(CarmenLog.Read(path, _ => { }), scan =>
                Assert.True(double.IsFinite(scan.Time + (scan.Odometry?.Yaw ?? 0)))
            )
        );

    [Fact]
    public void Configuration() =>
        Try("c.json", File.ReadAllText(Repository.PathOf("config/husky.json")), 1000, Megabyte, path =>
            _ = new VehicleConfig(JsonInput.Load(path), path)
        );

    [Fact]
    public void McapRecords() =>
        Mutator.Try(Recording[..4000], 3000, Megabyte, bytes =>
            Assert.InRange(
                Mcap.Read(new MemoryStream(bytes), "r.mcap", _ => { }).Sum(message => message.Data.Length),
                0,
                bytes.Length
            )
        );

    [Fact]
    public void WholeReplays() =>
        Mutator.Try(Recording, 40, 200 * Megabyte, bytes =>
            Assert.All(new Replayer(scratch.Write("r.mcap", bytes), _ => { }).Run(), tick =>
                Assert.InRange(tick.Progress, 0, 1)
            )
        );

    /// <summary>Those that are understood go on to a vehicle, whose reports must all be fit to send.</summary>
    [Theory]
    [InlineData(""" "setGoal", "goal": { "x": 12, "y": 3 }, "exposureLimit": 5, "autoSelect": true, "budgetMs": 100""")]
    [InlineData(""" "setGoal", "goal": { "latitude": 52.00005, "longitude": 4.0001 }""")]
    [InlineData(
        """ "setThreats", "threats": [{ "x": 7, "y": 8, "severity": 1, "minRadius": 1, "maxRadius": 9, "lineOfSight": true }]"""
    )]
    [InlineData(""" "setPose", "x": 2, "y": 3, "yaw": 0.3""")]
    [InlineData(""" "select", "planId": "boot-1", "option": 0, "allowance": 9""")]
    [InlineData(""" "refine", "planId": "boot-1", "fromExposure": 0, "toExposure": 9""")]
    [InlineData(""" "jog", "speed": 0.1, "turnRate": 0.5""")]
    public void Commands(string fields)
    {
        using var run = new SimulatedRun(SimulatedRun.Driving);
        run.Send(new SetGoal(new(12, 3)));
        Mutator.Try(Encoding.UTF8.GetBytes($$"""{ "id": "c", "type": {{fields}} }"""), 1500, 50 * Megabyte, bytes =>
        {
            _ = CommandReader.ReadHeartbeat(bytes);
            (Command command, Reply refusal) = CommandReader.Read(bytes, isRetained: false, mostThreats: 8, run.Now);
            run.Send((command ?? throw new InputException(refusal.Refusal.Message)).Order);
            Assert.All(run.Reports.TakeLast(8).Select(Decision.Of), decision =>
                Assert.NotNull(JsonNode.Parse(decision?.Payload ?? "0"u8.ToArray()))
            );
        });
    }

    private static byte[] Recording =>
        File.ReadAllBytes(Repository.PathOf("tests/VehiclePlanner.Tests/Samples/recording-1.mcap"));

    public void Dispose() => scratch.Dispose();

    private void Try(string name, string sample, int count, long mostBytes, Action<string> read) =>
        Mutator.Try(Encoding.UTF8.GetBytes(sample), count, mostBytes, bytes => read(scratch.Write(name, bytes)));
}
