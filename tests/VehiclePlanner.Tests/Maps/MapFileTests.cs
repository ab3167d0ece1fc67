using System.Runtime.InteropServices;
using System.Security.Cryptography;
using StbImageWriteSharp;

namespace VehiclePlanner.Tests;

public sealed class MapFileTests : IDisposable
{
    private const string Description =
        "image: m.img\nresolution: 0.5\norigin: [1, 2, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n";

    private readonly Scratch scratch = new();
    private readonly List<string> warnings = [];

    [Fact]
    public void RealMapsLoadCellForCellAsInNav2Jazzy()
    {
        JsonArray maps = Repository.ReadJson(Repository.Data("maps/expected.json")).AsArray();
        Assert.Equal(18, maps.Count);
        foreach (JsonNode expected in maps)
        {
            OccupancyGrid map = MapFile.Load(Repository.Data($"maps/{expected["yaml"]}"));
            Assert.Equal(
                (expected.Real("width"), expected.Real("height"), expected["origin"][2].GetValue<double>()),
                (map.Width, map.Height, map.Origin.Yaw)
            );
            Assert.Equal(
                $"{expected["yaml"]} {expected["nav2_jazzy"]["cells_sha256"]}",
                $"{expected["yaml"]} {Convert.ToHexStringLower(SHA256.HashData(MemoryMarshal.AsBytes(map.Cells)))}"
            );
        }
    }

    [Theory]
    [InlineData("", new sbyte[] { 0, -1, 100, -1 })]
    [InlineData("mode: scale", new sbyte[] { 0, 91, 100, 0 })]
    [InlineData("mode: raw", new sbyte[] { -1, 100, 0, -1 })]
    public void TheTopRowOfTheImageIsTheLastOfTheMap(string mode, sbyte[] cells) =>
        Assert.Equal(
            cells,
            Load(Description + mode, "P2\n# a comment\n2 2\n255\n0 205\n254 100\n"u8.ToArray()).Cells.ToArray()
        );

    [Fact]
    public void ThresholdsThatFreeUnknownGreyAreWarnedOf()
    {
        byte[] image = [.. "P5 2 1 255\n"u8, 205, 254];
        Assert.Equal(-1, Load(Description, image).Cells[0]);
        Assert.Empty(warnings);
        Assert.Equal(0, Load(Description.Replace("0.196", "0.25"), image).Cells[0]);
        Assert.Contains("grey 205", Assert.Single(warnings));
    }

    [Fact]
    public void AnOpaqueImageLoadsLikeItsGreyTwinAndTransparencyIsUnknown()
    {
        using var png = new MemoryStream();
        new ImageWriter().WritePng(
            new byte[] { 0, 0, 0, 255, 254, 254, 254, 255, 254, 254, 254, 0 },
            3,
            1,
            ColorComponents.RedGreenBlueAlpha,
            png
        );
        Assert.Equal([100, 0, -1], Load(Description, png.ToArray()).Cells.ToArray());
    }

    [Fact]
    public void TheOriginsYawTurnsTheMap()
    {
        OccupancyGrid map = Load(Description.Replace("2, 0]", "2, 1.5707963]"), [.. "P5 2 1 255\n"u8, 254, 0]);
        Assert.Equal((0, 100, -1), (map.At(new(0.75, 2.25)), map.At(new(0.75, 2.75)), map.At(new(1.25, 2.25))));
    }

    [Theory]
    [InlineData("2, 0]", "2, -nan]", "m.yaml:3: 'origin[2]' must be a number")]
    [InlineData("0.5", "0,5", "decimal point")]
    [InlineData("resolution", "resolutoin", "'resolution' is missing. Is 'resolutoin' a misspelling")]
    [InlineData("m.img", "other.img", "other.img: no such file")]
    [InlineData("negate: 0", "negate: 0\nnegate: 1", "given twice")]
    [InlineData("0.196", "0.9", "must be below occupied_thresh")]
    public void ABadDescriptionIsRefusedWithItsCause(string good, string bad, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => Load(Description.Replace(good, bad), [.. "P5 1 1 255\n"u8, 0])).Message
        );

    [Theory]
    [InlineData("P5 4 4 255\nab", "the file is cut short; it cannot hold 4 x 4 pixels")]
    [InlineData("P5 30000 30000 255\n", "30000 x 30000 pixels is past the limit")]
    [InlineData("P2 1 1 255 300", "pixel 0,0 is 300, above the maximum value 255")]
    [InlineData("P2 1 1", "the file is cut short; it ends before the maximum value")]
    [InlineData("P2 1 x", "expected the height as a whole number at byte 5")]
    [InlineData("not an image", "not a PGM")]
    [InlineData("", "not a PGM")]
    public void ABadImageIsRefusedByNameAndCause(string image, string cause) =>
        Assert.Contains(
            $"m.img: {cause}",
            Assert.Throws<InputException>(() => Load(Description, Encoding.ASCII.GetBytes(image))).Message
        );

    // Latin-1 gives each character the byte of its own number.
    [Theory]
    [InlineData("P5 2 1 255\r\n\u00FE\0", 0, 100)]
    [InlineData("P5 2 1 255\r\n\u00FE", 100, 0)]
    [InlineData("P5 2 1 65535\n\u00FF\0\0\u00FF", 0, 100)]
    [InlineData("\u00EF\u00BB\u00BFP2 2 1 15 15 0", 0, 100)]
    public void APgmMayHaveWindowsLineEndsTwoBytePixelsOrAByteOrderMark(string image, sbyte left, sbyte right) =>
        Assert.Equal([left, right], Load(Description, Encoding.Latin1.GetBytes(image)).Cells.ToArray());

    public void Dispose() => scratch.Dispose();

    private OccupancyGrid Load(string description, byte[] image)
    {
        scratch.Write("m.img", image);
        return MapFile.Load(scratch.Write("m.yaml", description), warnings.Add);
    }
}
