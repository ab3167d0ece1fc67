using StbImageSharp;
using VehiclePlanner.Sites;
using VehiclePlanner.Station;

namespace VehiclePlanner.Tests;

public sealed class ImageryTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("3/1/8")]
    [InlineData("3/-1/2")]
    [InlineData("32/0/0")]
    [InlineData("3/1")]
    [InlineData("3/1/2.png")]
    [InlineData("../1/2")]
    public void OnlyThreeNumbersInRangeNameATile(string text) => Assert.Null(Tile.Parse(text));

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 2)]
    public void AFolderGivesItsTilesWhicheverWayItsRowsCount(bool isBottomUp, int rowInName)
    {
        scratch.Write($"tiles/2/2/{rowInName}.jpg", "picture");
        scratch.Write("tiles/5/1/notes.txt", "");
        if (isBottomUp)
            scratch.Write("tiles/tilemapresource.xml", "");
        var folder = new TileFolder(scratch.PathOf("tiles"));

        Assert.Equal([2], folder.Zooms);
        Assert.Equal((0, 0, 90), (folder.Bounds.South, folder.Bounds.West, folder.Bounds.East));
        Assert.Equal(66.513, folder.Bounds.North, 0.001);
        Assert.Equal("image/jpeg", folder.Read(new Tile(2, 2, 1)).MediaType);
        Assert.Null(folder.Read(new Tile(2, 2, 2)));
    }

    [Theory]
    [InlineData("empty", "no tiles")]
    [InlineData("missing.tif", "no such file")]
    [InlineData("empty/notes.txt", "notes.txt")]
    public void ImageryThatCannotBeShownIsNamed(string name, string cause)
    {
        scratch.Write("empty/notes.txt", "hello");
        var settings = new StationSettings(System.Net.IPAddress.Loopback, 0, null) { Imagery = scratch.PathOf(name) };
        string message = Assert.Throws<InputException>(() => ImageryServer.Open(settings)).Message;
        Assert.Contains("'station.imagery'", message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void EachPixelOfATileHasTheColourOfItsPlaceInThePicture()
    {
        // Red counts columns and green rows. The picture is turned, and at 48° N its pixels are about a metre.
        const int side = 200;
        var placement = new RasterPlacement(
            side,
            side,
            CoordinateSystem.Wgs84,
            Corner: new Point2(10.9, 48.3),
            Across: new Point2(1.2e-5, 3e-6),
            Down: new Point2(4e-6, -8e-6)
        );
        uint[] colors =
        [
            .. Enumerable.Range(0, side * side).Select(pixel => 0xFF000000 | (uint)(pixel / side << 8 | pixel % side)),
        ];
        var tiles = new GeoTiffTiles(new ColorRaster(placement, colors));
        Assert.Equal([17], tiles.Zooms);

        var tile = new Tile(17, 69_504, 45_399);
        byte[] pixels = ImageResult.FromMemory(tiles.Read(tile).Bytes).Data;
        int opaque = 0;
        for (int pixel = 0; pixel < 256 * 256; pixel++)
        {
            Point2 source = placement.ToPixels(tile.PlaceAt((pixel % 256 + 0.5) / 256, (pixel / 256 + 0.5) / 256));
            if (pixels[4 * pixel + 3] < 255)
            {
                Assert.False(source is { X: > 1 and < side - 1, Y: > 1 and < side - 1 });
                continue;
            }

            opaque++;
            Assert.Equal(source.X, pixels[4 * pixel] + 0.5, 1.2);
            Assert.Equal(source.Y, pixels[4 * pixel + 1] + 0.5, 1.2);
        }

        Assert.InRange(opaque, 1000, 60_000);
        Assert.Null(tiles.Read(tile with { X = tile.X + 5 }));
    }
}
