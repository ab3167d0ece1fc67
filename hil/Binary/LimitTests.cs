using System.IO.Compression;
using System.Text;

namespace VehiclePlanner.Hil;

/// <summary>The published binary, with 150 MB of memory and 5 s of processor time.</summary>
public sealed class LimitTests : IDisposable
{
    private const string Course = "course.json";

    private readonly Scratch scratch = new();

    public LimitTests()
    {
        scratch.WriteMap("m", 4, 4, (_, _) => false);
        scratch.Write(
            Course,
            """{ "map": { "file": "m.yaml" }, "start": { "x": 1, "y": 1 }, "goal": { "x": 3, "y": 3 } }"""
        );
    }

    [Theory]
    [InlineData("m.pgm", "P5 20000 20000 255\n", "map m.yaml", "past the limit of 100000000 cells")]
    [InlineData("m.pgm", "P5 10000 10000 255\n", "map m.yaml", "cut short")]
    [InlineData("g.gr", "p sp 99999999 1\n", "front g.gr g.gr --from 1 --to 2", "from 1 to 16777216")]
    [InlineData("g.gr", "p sp 9 100000001\n", "front g.gr g.gr --from 1 --to 2", "from 0 to 100000000")]
    [InlineData("g.gr", "p sp 16777216 100000000\n", "front g.gr g.gr --from 1 --to 2", "ends after 0")]
    [InlineData("a.log", "FLASER 2000000000 1 2\nFLASER 0\n", "slam a.log --out out", "from 0 to 4096")]
    [InlineData("m.yaml", "a: &a [1, 1]\nb: [*a, *a]\n", "map m.yaml", "aliases are not supported")]
    [InlineData("unused", "", $"plan {Course} --nodes 1000001", "from 1 to 1000000")]
    [InlineData("unused", "", $"plan {Course} --levels 65537", "from 1 to 65536")]
    [InlineData("unused", "", $"plan {Course} --nodes 1000000 --neighbors 256", "the limit is 100000000")]
    [InlineData("unused", "", "plan /dev/zero", "larger than the limit of 4 MB")]
    [InlineData("unused", "", "front /dev/zero /dev/zero --from 1 --to 2", "the line is longer")]
    [InlineData(
        "c.json",
        """{ "vehicleId": "a", "mapping": { "size": 1000, "resolution": 0.01 } }""",
        "check --config c.json",
        "from 5 to 800"
    )]
    public Task AClaimPastALimitIsRefused(string file, string content, string command, string cause)
    {
        scratch.Write(file, content);
        return AssertRefusedAsync(command, cause);
    }

    [Theory]
    [InlineData(Course, "", "[", 100_000, "", "depth of 16")]
    [InlineData("m.yaml", "a: ", "[", 1_000_000, "", "limit of 16")]
    [InlineData(Course, """{ "threats": [""", """{ "x": 1, "y": 1 },""", 1025, "] }", "the limit is 1024")]
    [InlineData(Course, """{ "threats": [""", "1,", 2_000_000, "] }", "limit of 10000")]
    [InlineData("m.yaml", "a: [", "1,", 2_000_000, "]", "limit of 10000")]
    [InlineData(Course, "", " ", 5_000_000, "{}", "larger than the limit of 4 MB")]
    public Task ARepetitionPastALimitIsRefused(
        string file,
        string head,
        string part,
        int count,
        string tail,
        string cause
    )
    {
        scratch.Write(file, new StringBuilder(head).Insert(head.Length, part, count).Append(tail).ToString());
        return AssertRefusedAsync($"plan {Course}", cause);
    }

    [Fact]
    public async Task SmallFilesThatUnpackToHugeOnesAreRefused()
    {
        await using (var gzip = new GZipStream(File.Create(scratch.PathOf("bomb.gz")), CompressionLevel.Optimal))
            await gzip.WriteAsync(new byte[100 << 20], Repository.Cancel);
        await AssertRefusedAsync("plan bomb.gz", "not valid JSON");
        await AssertRefusedAsync("slam bomb.gz --out out", "the line is longer");
        scratch.Write("m.pgm", Png.Of(30_000, 30_000, depth: 8, colorType: 0, [0]));
        await AssertRefusedAsync("map m.yaml", "past the limit of 100000000 cells");
    }

    [Fact]
    public async Task AnImageFilePastItsLimitIsNotRead()
    {
        await using (FileStream sparse = File.Create(scratch.PathOf("m.pgm")))
            sparse.SetLength(600L << 20);
        await AssertRefusedAsync("map m.yaml", "larger than the limit of 512 MB");
    }

    [Fact]
    public async Task AJobWithinTheLimitsButPastTheMemorySaysSo()
    {
        Assert.Equal(0, (await RunAsync($"plan {Course} --nodes 200")).Code);
        (int code, _, string error) = await RunAsync($"plan {Course} --nodes 1000000");
        Assert.Equal((1, true), (code, error.Contains("not enough memory")));
    }

    public void Dispose() => scratch.Dispose();

    private Task<(int Code, string Out, string Error)> RunAsync(string command) =>
        Child.RunAsync(
            "bash",
            "-c",
            $"cd \"$0\"; ulimit -t 5 -d 150000; exec \"$1\" {command}",
            scratch.Folder,
            Child.Binary
        );

    private async Task AssertRefusedAsync(string command, string cause)
    {
        (int code, _, string error) = await RunAsync(command);
        Assert.True(code == 2 && error.Contains(cause), $"{code}: {error}");
    }
}
