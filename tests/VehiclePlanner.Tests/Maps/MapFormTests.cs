using StbImageWriteSharp;

namespace VehiclePlanner.Tests;

/// <summary>Map files and places as people have them, and the maps that import makes.</summary>
public sealed class MapFormTests : IDisposable
{
    private const string Keys =
        "resolution: 1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n";

    // Two rows of six, from the bottom: a run and pixels one by one; then a jump over four, and a run.
    private static readonly byte[] Runs8 = [3, 0, 0, 3, 1, 2, 1, 0, 0, 0, 0, 2, 4, 0, 2, 1, 0, 1];
    private static readonly byte[] Runs4 = [3, 0x00, 0, 3, 0x12, 0x10, 0, 0, 0, 2, 4, 0, 2, 0x11, 0, 1];

    private readonly Scratch scratch = new();
    private readonly List<string> warnings = [];

    [Theory]
    [InlineData(8)]
    [InlineData(4)]
    public void ABmpMayBePackedIntoRuns(int bits) =>
        Assert.Equal([100, 100, 100, 0, -1, 0, -1, -1, -1, -1, 0, 0], Load(Bmp(bits)).Cells.ToArray());

    [Fact]
    public void ADamagedBmpIsReadOrRefused()
    {
        FuzzOutcome<string> outcome = Mutator.Try(Bmp(8), 500, 4 << 20, bytes =>
            string.Join(' ', MapImage.Load(scratch.Write("m.bmp", bytes), maxCells: 10_000).Greys)
        );
        outcome.AssertThorough("256 256 256 256 254 254 0 0 0 254 205 254", "damaged or cut short");
    }

    [Fact]
    public void AColourPpmLoadsByItsBrightness()
    {
        Assert.Equal([0, 100], Load("P3 2 1 255 255 255 0 0 0 255"u8.ToArray()).Cells.ToArray());
        Assert.Equal([0, 100], Load([.. "P6 2 1 255\n"u8, 255, 255, 0, 0, 0, 255]).Cells.ToArray());
    }

    [Fact]
    public void AJpegLoadsAndIsWarnedOfIfUnknownGroundMayHaveBecomeFree()
    {
        OccupancyGrid map = Load(Jpeg(left: 0));
        Assert.Equal((100, 0), (map[2, 2], map[12, 2]));
        Assert.Empty(warnings);
        Load(Jpeg(left: 208));
        Assert.Contains("JPEG may have blurred them", Assert.Single(warnings));
        Assert.Contains("cut short", Assert.Throws<InputException>(() => Load(Jpeg(left: 0)[..^4])).Message);
    }

    [Fact]
    public void ADamagedJpegIsReadOrRefused()
    {
        FuzzOutcome<int> outcome = Mutator.Try(Jpeg(left: 0), 300, 4 << 20, bytes =>
            (int)MapImage.Load(scratch.Write("m.jpg", bytes), maxCells: 10_000).Greys[0]
        );
        outcome.AssertThorough(0, "damaged or cut short (");
    }

    [Theory]
    [InlineData("/nowhere/maps/m.pgm")]
    [InlineData(@"C:\Users\me\m.pgm")]
    [InlineData("~/m.pgm")]
    [InlineData("package://site/maps/m.pgm")]
    [InlineData("M.PGM")]
    public void AnImageThatHasMovedIsFoundBesideItsDescription(string named)
    {
        scratch.Write("m.pgm", "P2 1 1 255 254");
        Assert.Equal(0, MapFile.Load(scratch.Write("m.yaml", $"image: {named}\n{Keys}"), warnings.Add)[0, 0]);
        Assert.Contains("is not there", Assert.Single(warnings));
    }

    [Fact]
    public void AMapWithNoFreeCellIsWarnedOf()
    {
        Load("P2 2 1 255 0 205"u8.ToArray());
        Assert.Contains("no free cell", Assert.Single(warnings));
    }

    [Fact]
    public void TheSecondFormatKeepsHeightsBarriersAndCreditThroughTheStateStore()
    {
        string sample = SiteSamples.PathOf("map-2.yaml");
        var store = new StateStore(scratch.Folder);
        store.Save(
            new GeoMap(new Lazy<OccupancyGrid>(MapFile.Load(sample)), MapWriter.ReadDatum(sample), IsSaved: true)
        );
        GeoMap stored = store.LoadMap(100, Assert.Fail, mayRepair: false);
        OccupancyGrid map = stored.Grid.Value;
        Assert.Equal([0, OccupancyGrid.Barrier, 0, -1, 0, 100], map.Cells.ToArray());
        Assert.Equal([10, 10.5f, 11, float.NaN, -2.25f, 300], map.Heights);
        Assert.Equal("© A surveyor's plan", map.Credit);
        Assert.Equal(SiteSamples.Middle, stored.Datum);

        byte[] recorded = Core.Json.Object(json => RecordedMap.WriteMembers(json, stored));
        OccupancyGrid replayed = RecordedMap.Read(JsonInput.Parse(recorded, "header")).Grid.Value;
        Assert.Equal((map.Id, map.Credit), (replayed.Id, replayed.Credit));
    }

    [Fact]
    public void AReaderThatKnowsOnlyRosTakesABarrierForOccupied()
    {
        OccupancyGrid map = Load(File.ReadAllBytes(SiteSamples.PathOf("map-2.pgm")));
        Assert.Equal(OccupancyGrid.Occupied, map[1, 0]);
    }

    [Fact]
    public void DamagedHeightsAreReadOrRefused()
    {
        byte[] sample = File.ReadAllBytes(SiteSamples.PathOf("map-2.pfm"));
        FuzzOutcome<string> outcome = Mutator.Try(sample, 300, 1 << 20, bytes =>
            string.Join(' ', HeightFile.Read(scratch.Write("h", bytes), 3, 2))
        );
        outcome.AssertThorough("10 10.5 11 NaN -2.25 300", "a height beyond");
    }

    [Theory]
    [InlineData("48.5,-11.25")]
    [InlineData("(48.5 −11.25)")]
    [InlineData("48.5 N, 11.25 W")]
    [InlineData("48.5n 11.25w")]
    [InlineData("48.5°; -11.25°")]
    [InlineData("W 11.25, N 48.5")]
    [InlineData("N48 30.000 W011 15.000")]
    [InlineData("48°30'00.0\"N 11°15'00.0\"W")]
    [InlineData("48° 30′ N, 11° 15′ W")]
    public void APlaceIsReadAsPeopleWriteIt(string text) =>
        Assert.Equal(new LatLon(48.5, -11.25), LatLonText.Pair(Field.Scalar("test", "goal", text)));

    [Theory]
    [InlineData("48,5, 11,25", "decimal points")]
    [InlineData("48.5 N, -11.25 W", "both a minus sign and the letter W")]
    [InlineData("48.5 N, 11.25 S", "can have the letter E or W")]
    [InlineData("48 30, 11 15", "up to 90 degrees")]
    [InlineData("48°75'N, 11°E", "below 60")]
    [InlineData("4830.000 N, 01115.000 E", "must be a number")]
    [InlineData("95 N, 11 E", "up to 90 degrees")]
    public void APlaceThatCouldMeanAnotherIsRefused(string text, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => LatLonText.Pair(Field.Scalar("test", "goal", text))).Message
        );

    [Fact]
    public void ADamagedPlaceIsReadOrRefused()
    {
        FuzzOutcome<LatLon> outcome = Mutator.Try("48°30'00\"N 11°15'00\"W"u8.ToArray(), 1000, 1 << 20, bytes =>
            LatLonText.Pair(Field.Scalar("test", "goal", Encoding.UTF8.GetString(bytes)))
        );
        outcome.AssertThorough(new LatLon(48.5, -11.25), "longitude");
    }

    public void Dispose() => scratch.Dispose();

    private static byte[] Bmp(int bits)
    {
        byte[] palette = [0, 0, 0, 0, 254, 254, 254, 0, 205, 205, 205, 0];
        int[] header = [0, 0, 54 + palette.Length, 40, 6, 2, 1 | (bits << 16), bits == 8 ? 1 : 2, 0, 0, 0, 3, 0];
        return [.. "BM"u8, .. header.SelectMany(BitConverter.GetBytes), .. palette, .. bits == 8 ? Runs8 : Runs4];
    }

    /// <summary>Two blocks of 8 by 8, the right one white.</summary>
    private static byte[] Jpeg(byte left)
    {
        byte[] greys = [.. Enumerable.Range(0, 128).Select(pixel => pixel % 16 < 8 ? left : (byte)254)];
        using var jpeg = new MemoryStream();
        new ImageWriter().WriteJpg(greys, 16, 8, ColorComponents.Grey, jpeg, quality: 100);
        return jpeg.ToArray();
    }

    private OccupancyGrid Load(byte[] image)
    {
        scratch.Write("m.img", image);
        return MapFile.Load(scratch.Write("m.yaml", $"image: m.img\n{Keys}"), warnings.Add);
    }
}
