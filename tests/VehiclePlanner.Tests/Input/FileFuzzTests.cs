namespace VehiclePlanner.Tests;

public sealed class FileFuzzTests : IDisposable
{
    private const int Megabyte = 1 << 20;

    private readonly Scratch scratch = new();

    private static byte[] Recording =>
        File.ReadAllBytes(Repository.PathOf("tests/VehiclePlanner.Tests/Samples/recording-1.mcap"));

    [Theory]
    [InlineData("P2\n# made by hand\n3 2\n255\n0 205 254\n1 2 3\n", "0 205 254 1 2 3", "above the maximum value")]
    [InlineData("P5 3 2 255\nabcdef", "97 98 99 100 101 102", "cannot hold 3 x 2 pixels")]
    [InlineData("P5 3 1 65535\naabbcc", "97 98 99", "cannot hold 3 x 1 pixels")]
    public void Pgm(string sample, string greys, string lateRefusal)
    {
        FuzzOutcome<string> outcome = Try("m.pgm", sample, 1000, Megabyte, path =>
            string.Join(' ', MapImage.Load(path, MapLimits.MapCells).Greys)
        );
        outcome.AssertThorough(greys, lateRefusal);
    }

    [Fact]
    public void MapDescription()
    {
        string original = scratch.WriteMap("m", 1, 1, (_, _) => false);
        string expectedId = MapFile.Load(original).Id;
        string sample = File.ReadAllText(original) + "mode: trinary # as ever\n";
        FuzzOutcome<string> outcome = Try("m.yaml", sample, 1000, Megabyte, path => MapFile.Load(path).Id);
        outcome.AssertThorough(expectedId, "'free_thresh' must be");
    }

    [Fact]
    public void Dimacs()
    {
        const string sample = "c four arcs\np sp 3 4\na 1 2 5\na 2 3 7\na 1 3 20\na 3 1 0\n";
        FuzzOutcome<long> totalCost = Try("g.gr", sample, 500, 5 * Megabyte, path =>
            VehiclePlanner.Dimacs.Read(path, path).Arcs.Sum(arc => arc.Primary)
        );
        totalCost.AssertThorough(32, "g.gr:6: the arc's cost");
    }

    [Theory]
    [InlineData("FLASER 4 1.5 2.5 81.9 3 1 2 0.5 1 2 0.5 100.25 host 0.1\n")]
    [InlineData("ROBOTLASER1 0 -0.75 1.5 0.5 30 0.01 0 4 1.5 2.5 30 3 1 9 1 2 0.5 1 2 0.5 0 0 0 0 0 100.25 host 0.1\n")]
    public void Carmen(string line)
    {
        FuzzOutcome<int> scans = Try("a.log", $"# a log\n{line}ODOM 1 2 3\n{line}{line}", 500, 5 * Megabyte, path =>
        {
            LoggedScan[] log = [.. CarmenLog.Read(path, _ => { })];
            Assert.All(log, scan => Assert.True(double.IsFinite(scan.Time + (scan.Odometry?.Yaw ?? 0))));
            return log.Length;
        });
        scans.AssertThorough(3, "the time must be");
    }

    [Fact]
    public void Configuration()
    {
        string shipped = Repository.PathOf("config/husky.json");
        string sample = File.ReadAllText(shipped);
        string Meaning(string path) => new VehicleConfig(JsonInput.Load(path), path).Document.Fingerprint();

        FuzzOutcome<string> outcome = Try("c.json", sample, 1000, Megabyte, Meaning);

        // Unknown keys are looked for last, when every section has been read.
        outcome.AssertThorough(JsonInput.Load(shipped).Fingerprint(), "unknown key");
    }

    [Fact]
    public void McapRecords()
    {
        // The channels and the first message take 5 kB.
        FuzzOutcome<int> messages = Mutator.Try(Recording[..8000], 3000, Megabyte, bytes =>
        {
            int[] lengths = [.. Mcap.Read(new MemoryStream(bytes), "r.mcap", _ => { }).Select(m => m.Data.Length)];
            Assert.InRange(lengths.Sum(), 0, bytes.Length);
            return lengths.Length;
        });

        Assert.True(messages.Original > 10, $"The sample has {messages.Original} messages.");
        Assert.Contains(messages.Accepted, count => count > 0 && count < messages.Original);
        Assert.NotEmpty(messages.Refusals);
    }

    [Fact]
    public void WholeReplays()
    {
        FuzzOutcome<int> ticks = Mutator.Try(Recording, 40, 200 * Megabyte, bytes =>
        {
            var replayer = new Replayer(scratch.Write("r.mcap", bytes), _ => { });
            double[] progress = [.. replayer.Run().Select(tick => tick.Progress)];
            Assert.All(progress, share => Assert.InRange(share, 0, 1));
            return progress.Length;
        });

        Assert.True(ticks.Original > 1, $"The sample has {ticks.Original} ticks.");
        Assert.Contains(ticks.Accepted, count => count > 0 && count < ticks.Original);
        Assert.Contains(ticks.Original, ticks.Accepted);
        Assert.NotEmpty(ticks.Refusals);
    }

    public void Dispose() => scratch.Dispose();

    private FuzzOutcome<T> Try<T>(string name, string sample, int count, long maxBytes, Func<string, T> read) =>
        Mutator.Try(Encoding.UTF8.GetBytes(sample), count, maxBytes, bytes => read(scratch.Write(name, bytes)));
}
