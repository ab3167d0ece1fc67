using VehiclePlanner.Sites;

namespace VehiclePlanner.Station;

/// <summary>Imagery as the tiles of web maps. Any thread may read it.</summary>
internal interface ITileSource
{
    GeoBox Bounds { get; }

    /// <summary>The zooms that have tiles, in rising order.</summary>
    IReadOnlyList<int> Zooms { get; }

    /// <summary>Null where there is none.</summary>
    TileImage? Read(Tile tile);
}

/// <summary>A picture that a browser can decode.</summary>
internal sealed record TileImage(byte[] Bytes, string MediaType);
