using System.IO.Compression;
using VehiclePlanner.Sites;

namespace VehiclePlanner.Tests;

public sealed class SiteFuzzTests : IDisposable
{
    private const int Megabyte = 1 << 20;

    private readonly Scratch scratch = new();

    [Theory]
    [InlineData(".osm", "must be a whole number")]
    [InlineData(".osm.pbf", "the PBF is damaged")]
    [InlineData("-unpacked.osm.pbf", "a string is not in the table")]
    [InlineData(".geojson", "a position must be")]
    public void Shapes(string ending, string lateRefusal) => Fuzz(SiteSamples.Yard(ending), "f", "f", lateRefusal);

    [Theory]
    [InlineData("plain.tif", "coordinate system")]
    [InlineData("deflate.tif", "cannot be unpacked")]
    [InlineData("bigtiff-big-endian-lzw-scaled.tif", "cannot be unpacked")]
    [InlineData("tiled-zstd-doubles.tif", "cannot be unpacked")]
    [InlineData("packbits.tif", "coordinate system")]
    [InlineData("spelled-out.tif", "coordinate system")]
    public void Tiffs(string name, string lateRefusal) => Fuzz(SiteSamples.Raster(name), "f", "f", lateRefusal);

    [Theory]
    [InlineData("asc", "a value must be")]
    [InlineData("prj", "is not one that is read")]
    public void AGridAndItsCoordinateSystem(string ending, string lateRefusal)
    {
        scratch.Write("f.asc", File.ReadAllBytes(SiteSamples.Raster("long-island.asc")));
        scratch.Write("f.prj", File.ReadAllBytes(SiteSamples.Raster("long-island.prj")));
        Fuzz(SiteSamples.Raster($"long-island.{ending}"), $"f.{ending}", "f.asc", lateRefusal);
    }

    [Fact]
    public void Pictures()
    {
        byte[] sample = File.ReadAllBytes(SiteSamples.Raster("picture-jpeg-masked.tif"));
        FuzzOutcome<uint> outcome = Mutator.Try(sample, 200, 2L * SiteLimits.BlockBytes, bytes =>
            ColorRaster.Load(scratch.Write("f", bytes), within: null, maxPixels: 1024).Colors[^1]
        );
        outcome.AssertThorough(0, "cannot be unpacked");
    }

    [Theory]
    [InlineData("<osm>", "<a>", "nested deeper than the limit")]
    [InlineData("<osm><node a=\"", "x", "too long")]
    [InlineData("<osm><!--", "x", "too long")]
    [InlineData("{\"features\":", "[", "nested deeper than the limit")]
    [InlineData("ncols ", "1", "too long")]
    public void ADeepOrEndlessFileIsRefusedInLittleMemory(string start, string repeated, string cause)
    {
        string path = scratch.Write("f", start + string.Concat(Enumerable.Repeat(repeated, Megabyte)));
        AssertRefused(path, cause, 8 * Megabyte);
    }

    [Theory]
    [InlineData("<osm>")]
    [InlineData("{")]
    [InlineData("ncols 1")]
    public void AnOversizedFileIsRefusedUnread(string start)
    {
        string path = scratch.Write("f", start.PadRight(1 << 17));
        using (FileStream file = File.OpenWrite(path))
            file.SetLength(SiteLimits.FileBytes + 1L);
        AssertRefused(path, "larger than the limit", Megabyte);
    }

    [Fact]
    public void ACoordinateSystemCannotNestWithoutEnd()
    {
        scratch.Write("f.prj", string.Concat(Enumerable.Repeat("A[", 30_000)));
        AssertRefused(
            scratch.Write("f.asc", File.ReadAllBytes(SiteSamples.Raster("long-island.asc"))),
            "nested deeper",
            2 * Megabyte
        );
    }

    [Theory]
    [InlineData("<!ENTITY e \"building\">")]
    [InlineData("<!ENTITY e SYSTEM \"other.txt\">")]
    public void XmlEntitiesAreNeverExpanded(string entity)
    {
        scratch.Write("other.txt", "building");
        string yard = File.ReadAllText(SiteSamples.Yard())
            .Replace("<osm ", $"<!DOCTYPE osm [{entity}]><osm ")
            .Replace("\"building\"", "\"&e;\"");
        AssertRefused(scratch.Write("f.osm", yard), "entities are not expanded", Megabyte);
    }

    [Fact]
    public void AFileInGzipIsReadLikeAPlainOne()
    {
        using (var gzip = new GZipStream(File.Create(scratch.PathOf("f.osm.gz")), CompressionLevel.Fastest))
            gzip.Write(File.ReadAllBytes(SiteSamples.Yard()));
        Assert.Equal(Import(SiteSamples.Yard()), Import(scratch.PathOf("f.osm.gz")));
    }

    public void Dispose() => scratch.Dispose();

    /// <summary>A small map, wherever the file turns out to be.</summary>
    private static string Import(string path)
    {
        bool isNearTheYard = !RasterFile.IsRaster(path);
        GeoBox bounds = new(47.9997, 10.9995, 48.0003, 11.0005);
        if (!isNearTheYard)
        {
            using RasterFile raster = RasterFile.Open(path, warn: null);
            bounds = GeoBox.Around([raster.Placement.Bounds.Centre]).Grown(0.0003, 0.0003);
        }

        return new SiteImport(_ => { }, _ => { }) { Resolution = 4, Bounds = bounds }
            .Run([path])
            .Map.Id;
    }

    private static void AssertRefused(string path, string cause, long maxBytes)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains(cause, Assert.Throws<InputException>(() => Import(path)).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, maxBytes);
    }

    /// <summary>A header may claim one block of the largest size before its data is found wanting.</summary>
    private void Fuzz(string sample, string damaged, string imported, string lateRefusal)
    {
        FuzzOutcome<string> outcome = Mutator.Try(File.ReadAllBytes(sample), 200, 2L * SiteLimits.BlockBytes, bytes =>
        {
            scratch.Write(damaged, bytes);
            return Import(scratch.PathOf(imported));
        });
        Assert.Contains(outcome.Refusals, refusal => refusal.Contains(lateRefusal, StringComparison.Ordinal));
    }
}
