using System.Globalization;
using System.IO.Compression;

namespace VehiclePlanner.Tests;

/// <summary>
/// The sample is of format 1, and must never be recorded again. The drivers and the localizer have changed since it
/// was made, so it stands for any recording whose logic a later release changes on purpose.
/// </summary>
public sealed class OlderRecordingTests : IDisposable
{
    private static readonly string Sample = Repository.PathOf("tests/VehiclePlanner.Tests/Samples/recording-1.mcap");

    private readonly Scratch scratch = new();

    [Fact]
    public async Task ItOpensWholeAndItsDifferencesAreReportedWithExitCodeOne()
    {
        Shell replay = await Shell.RunAsync("replay", Sample, "--json");

        Assert.Equal("", replay.Error);
        Assert.Equal(ExitCode.Failed, replay.Code);
        Assert.True(replay.Json.Is("fromStart"));
        Assert.Equal(Messages("tick")[^1].Time, replay.Json.Real("seconds"), 3);
        Assert.InRange(replay.Json.Real("compared"), Messages("state", "path", "reply").Length, 30);
        Assert.EndsWith("the state differs in 'pose'.", replay.Json.Word("firstDifference"));
        Assert.Equal("0.1.0", replay.Json.Word("recordedBy"));
    }

    [Fact]
    public async Task ItsInputsStillGiveTheSameMissionToWithinACentimetre()
    {
        string table = scratch.PathOf("poses.csv");
        Shell replay = await Shell.RunAsync("replay", Sample, "--poses", table);
        Assert.Equal(ExitCode.Failed, replay.Code);

        JsonNode[] live = [.. Messages("state").Select(message => JsonNode.Parse(message.Data))];
        string[][] replayed = Repository.Rows(table, ',');
        Assert.Equal(live.Select(state => state.Word("mode")), replayed.Select(row => row[4]));
        Assert.Contains(live, state => state.Word("mode") == "executing" && state["pose"] is not null);
        foreach ((JsonNode state, string[] row) in live.Zip(replayed))
        {
            if (state["pose"] is not { } pose)
                continue;
            Assert.Equal(pose.Real("x"), double.Parse(row[1], CultureInfo.InvariantCulture), 0.01);
            Assert.Equal(pose.Real("y"), double.Parse(row[2], CultureInfo.InvariantCulture), 0.01);
        }
    }

    [Fact]
    public async Task DifferencesFromAnotherReleaseAreExplained()
    {
        Shell replay = await Shell.RunAsync("replay", SampleWith("\"version\":\"0.1.0\"", "\"version\":\"0.0.9\""));

        Assert.Equal(ExitCode.Failed, replay.Code);
        Assert.Contains($"Release '0.0.9' recorded it, and this is {CommandLine.Version}", replay.Out);
    }

    [Fact]
    public async Task ALaterFormatIsRefused()
    {
        Shell replay = await Shell.RunAsync("replay", SampleWith("\"formatVersion\":1", "\"formatVersion\":9"));

        replay.AssertRefused("is that of a later release");
    }

    [Fact]
    public void ItsHeaderIsWrittenBackTheSame()
    {
        byte[] stored = Assert.Single(Messages("header")).Data;

        byte[] written = RecordingHeader.Read(stored, Sample).Write();

        Assert.Equal(WithCellsUnpacked(stored), WithCellsUnpacked(written));
    }

    public void Dispose() => scratch.Dispose();

    private static McapMessage[] Messages(params string[] topics)
    {
        using FileStream file = File.OpenRead(Sample);
        return [.. Mcap.Read(file, Sample, Assert.Fail).Where(message => topics.Contains(message.Topic))];
    }

    /// <summary>How gzip packs the cells is the runtime's affair.</summary>
    private static string WithCellsUnpacked(byte[] header)
    {
        string packed = JsonNode.Parse(header)["map"].Word("cells");
        using var gzip = new GZipStream(new MemoryStream(Convert.FromBase64String(packed)), CompressionMode.Decompress);
        using var cells = new MemoryStream();
        gzip.CopyTo(cells);
        return Encoding.UTF8.GetString(header).Replace(packed, Convert.ToHexString(cells.ToArray()));
    }

    private string SampleWith(string original, string replacement)
    {
        string bytes = File.ReadAllText(Sample, Encoding.Latin1);
        Assert.Contains(original, bytes, StringComparison.Ordinal);
        return scratch.Write("edited.mcap", Encoding.Latin1.GetBytes(bytes.Replace(original, replacement)));
    }
}
