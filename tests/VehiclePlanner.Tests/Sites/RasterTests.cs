using VehiclePlanner.Sites;

namespace VehiclePlanner.Tests;

public sealed class RasterTests : IDisposable
{
    private const string Grid =
        "ncols 3\nnrows 2\nxllcorner 500000\nyllcorner 4000000\ncellsize 10\nNODATA_value -1\n1 2 3\n4 -1 6\n";
    private const string Utm = "Projection UTM\nZone 13\nDatum NAD83\nUnits METERS\n";

    private readonly Scratch scratch = new();

    [Theory]
    [InlineData("plain.tif", 48, 11)]
    [InlineData("deflate.tif", 48, 11)]
    [InlineData("bigtiff-big-endian-lzw-scaled.tif", 48, 11)]
    [InlineData("tiled-zstd-doubles.tif", 48, 11)]
    [InlineData("packbits.tif", 48, 11)]
    [InlineData("twelve-bits.tif", 48, 11)]
    [InlineData("rotated-pixel-is-point.tif", 48, 11)]
    [InlineData("heights-in-feet.tif", 41.8, -87.7)]
    [InlineData("state-plane.tif", 41.8, -87.7)]
    [InlineData("southern.tif", -33.9, 151.2)]
    [InlineData("british-grid.tif", 52, -1)]
    [InlineData("date-line.tif", -16.8, 179.9999)]
    [InlineData("spelled-out.tif", 11, 21)]
    [InlineData("lambert.tif", -31, 26)]
    [InlineData("long-island.asc", 40.7, -74)]
    public void EveryEncodingAndGridGivesTheSamePlane(string name, double latitude, double longitude)
    {
        var middle = new Datum(latitude, longitude, 0);
        (OccupancyGrid map, Datum datum) = new SiteImport(_ => { }, _ => { }).Run([SiteSamples.Raster(name)]);
        Assert.All((Point2[])[new(0, 0), new(12, 3), new(-7, -9)], point =>
        {
            Point2 cell = map.ToCells(datum.ToMap(middle.ToLatLon(point)));
            Point2 centre = map.FromCells(new Point2((int)cell.X + 0.5, (int)cell.Y + 0.5));
            double expected = SiteSamples.PlaneHeight(middle.ToMap(datum.ToLatLon(centre)));
            Assert.Equal(expected, map.Heights[(int)cell.Y * map.Width + (int)cell.X], tolerance: 0.02);
        });
    }

    [Fact]
    public void OnlyThePartThatIsWantedIsKept()
    {
        string path = SiteSamples.Raster("tiled-zstd-doubles.tif");
        LatLon place = SiteSamples.Middle.ToLatLon(new Point2(25, -25));
        Raster part = Raster.Load(path, GeoBox.Around([place]));
        Assert.InRange(part.Values.Length, 9, 64);
        Assert.Equal(SiteSamples.PlaneHeight(new Point2(25, -25)), part.At(place), tolerance: 0.01);
        Assert.Equal(float.NaN, Raster.Load(path, new GeoBox(1, 1, 2, 2)).At(place));
    }

    [Theory]
    [InlineData(
        "swiss.tif",
        "EPSG:2056 'CH1903+ / LV95', is not one that is read. Convert it with: gdalwarp -t_srs EPSG:4326"
    )]
    [InlineData("lerc.tif", "LERC, is not one that is read. Rewrite it with: gdal_translate")]
    public void WhatIsNotReadIsNamedWithTheCommandThatConvertsIt(string name, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Raster.Load(SiteSamples.Raster(name))).Message);

    [Theory]
    [InlineData("picture-planes.tif", 255)]
    [InlineData("picture-jpeg-masked.tif", 0)]
    public void APictureKeepsItsColoursAndItsMaskWhenThinned(string name, byte opacityAtTheBottom)
    {
        ColorRaster picture = ColorRaster.Load(SiteSamples.Raster(name), within: null, maxPixels: 300);
        byte[] ColorAt(int column, int row) =>
            BitConverter.GetBytes(picture.At(new LatLon(48 - row * 1e-5, 11 + column * 1e-5)));

        Assert.Equal(256, picture.Colors.Length);
        AssertNear([200, 100, 50, 255], ColorAt(5, 5));
        AssertNear([30, 60, 220, 255], ColorAt(25, 20));
        Assert.Equal(opacityAtTheBottom, ColorAt(5, 30)[3]);
    }

    [Fact]
    public void AGridMayBePlacedByItsCentresAndBeSavedByWindows()
    {
        scratch.Write("g.prj", Utm);
        Raster plain = Raster.Load(scratch.Write("g.asc", Grid));
        string other = Grid.Replace("xllcorner 500000", "XLLCENTER\t500005").Replace("\n", "\r\n");
        Raster saved = Raster.Load(
            scratch.Write("g.txt", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(other)])
        );
        Assert.Equal([1, 2, 3, 4, float.NaN, 6], plain.Values);
        Assert.Equal(plain.Values, saved.Values);
        Assert.Equal(plain.Placement, saved.Placement);
        Assert.Equal(-105, plain.Placement.ToLatLon(default).Longitude, precision: 8);
    }

    [Theory]
    [InlineData("4 -1 6", "4 -1", "cut short")]
    [InlineData("4 -1 6", "4 -1 6 7", "g.asc:8: there is more than the 3 x 2 values")]
    [InlineData("1 2 3", "1,5 2 3", "g.asc:7: a value must be a number, not '1,5'. Write a decimal point")]
    [InlineData("ncols 3\nnrows 2", "ncols 900000\nnrows 900000", "cannot fit the limit")]
    [InlineData("yllcorner 4000000", "yllcorner 4e12", "do not fit its coordinate system")]
    public void ABadGridIsRefusedByCause(string good, string bad, string cause)
    {
        scratch.Write("g.prj", Utm);
        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => Raster.Load(scratch.Write("g.asc", Grid.Replace(good, bad)))).Message
        );
    }

    [Fact]
    public void AGridWithNoCoordinateSystemIsNotGuessedAt() =>
        Assert.Contains(
            "no .prj file",
            Assert.Throws<InputException>(() => Raster.Load(scratch.Write("g.asc", Grid))).Message
        );

    public void Dispose() => scratch.Dispose();

    private static void AssertNear(byte[] expected, byte[] actual) =>
        Assert.All(expected.Zip(actual), pair => Assert.InRange(pair.Second - pair.First, -3, 3));
}
