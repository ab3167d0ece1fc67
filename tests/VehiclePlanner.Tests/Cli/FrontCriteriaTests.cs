namespace VehiclePlanner.Tests;

/// <summary>On four parallel arcs, which cost (1, 9, 9), (5, 5, 5), (7, 1, 8) and (8, 8, 1).</summary>
public sealed class FrontCriteriaTests : IDisposable
{
    private static readonly string[] Names = ["length", "risk", "climb"];
    private static readonly int[][] Costs =
    [
        [1, 5, 7, 8],
        [9, 5, 1, 8],
        [9, 5, 8, 1],
    ];

    private readonly Scratch scratch = new();

    [Theory]
    [InlineData(3, "", "[7,1,8] [5,5,5] [8,8,1] [1,9,9]")]
    [InlineData(3, "--method exact", "[7,1,8] [5,5,5] [8,8,1] [1,9,9]")]
    [InlineData(3, "--max-error 0.01 --limit 5", "[7,1,8] [5,5,5]")]
    [InlineData(3, "--limits 5", "[7,1,8] [5,5,5]")]
    [InlineData(3, "--limits none,5", "[5,5,5] [8,8,1]")]
    [InlineData(3, "--limits 8,8 --max-error 1", "[5,5,5]")]
    [InlineData(3, "--limits 9,4", "[8,8,1]")]
    [InlineData(2, "--limits 8", "[5,5]")]
    public async Task EachOptionHasAllItsCosts(int files, string flags, string costs)
    {
        JsonNode front = (await FrontAsync(files, $"--json {flags}")).Json;
        Assert.Equal("complete", front.Word("status"));
        Assert.Equal(Names[..files], front["criteria"].AsArray().Select(name => (string)name));
        Assert.Equal(costs, string.Join(' ', front["options"].AsArray().Select(one => one["costs"].ToJsonString())));
        Assert.InRange(front.Real("errorBound"), 0, 0.01);
        Assert.Equal("[1,2]", front["options"][0]["route"].ToJsonString());
    }

    [Fact]
    public async Task TwoFilesGiveNeitherCriteriaNorCosts()
    {
        JsonNode front = (await FrontAsync(2, "--json")).Json;
        Assert.Null(front["criteria"]);
        Assert.Null(front["options"][0]["costs"]);
    }

    [Fact]
    public async Task TheTableAndThePlotNameEachCost()
    {
        Shell front = await FrontAsync(3, "", "--plot", scratch.PathOf("front.svg"));
        Assert.Matches(@"option +length +risk +climb", front.Out);
        Assert.Matches(@"2 +8 +8 +1  least climb", front.Out);
        Assert.Contains(
            "coloured by climb",
            await File.ReadAllTextAsync(scratch.PathOf("front.svg"), TestContext.Current.CancellationToken)
        );
    }

    [Theory]
    [InlineData("9,0", "of cost 3 is 1, above the limit of 0")]
    [InlineData("4,4", "no route keeps them all")]
    public async Task LimitsThatNoRouteKeepsAreExplained(string limits, string cause)
    {
        Shell front = await FrontAsync(3, $"--json --limits {limits}");
        Assert.Equal((ExitCode.NoRoute, "limitTooLow"), (front.Code, front.Json.Word("status")));
        Assert.Contains(cause, front.Json.Word("message"));
    }

    [Theory]
    [InlineData(12, "", "at most 11 files")]
    [InlineData(3, "--limits 1,2,3", "3 files allow 2")]
    [InlineData(3, "--limits 1,x", "'--limits B3' must be a number")]
    [InlineData(3, "--limits 1.5", "whole number")]
    [InlineData(3, "--limits 5 --limit 5", "cannot go with it")]
    [InlineData(3, "--swap", "--swap is only for two files")]
    [InlineData(3, "--method basic", "--method basic is only for two files")]
    [InlineData(3, "--levels 5", "--levels is only for two files")]
    public async Task ABadRequestIsNamed(int files, string flags, string cause) =>
        (await FrontAsync(files, flags)).AssertRefused(cause);

    [Fact]
    public async Task ALaterFileMustListTheSameArcs() =>
        (await FrontAsync(2, "", scratch.Write("c.gr", "p sp 2 4\na 2 1 5\n"))).AssertRefused(
            "c.gr:2: this arc joins 2"
        );

    public void Dispose() => scratch.Dispose();

    private Task<Shell> FrontAsync(int files, string flags, params string[] more)
    {
        string[] paths = [.. Enumerable.Range(0, files).Select(file => WriteGraph(file % Names.Length))];
        string[] words = flags.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return Shell.RunAsync(["front", .. paths, .. more, "--from", "1", "--to", "2", .. words]);
    }

    private string WriteGraph(int criterion) =>
        scratch.Write(
            $"{Names[criterion]}.gr",
            $"p sp 2 4\n{string.Concat(Costs[criterion].Select(cost => $"a 1 2 {cost}\n"))}"
        );
}
