using VehiclePlanner.Maps;
using VehiclePlanner.Sites;

namespace VehiclePlanner.Station;

/// <summary>Pictures named ZOOM/X/Y.png. A request names only numbers, so it cannot leave the folder.</summary>
internal sealed class TileFolder : ITileSource
{
    private const int MaxTileBytes = 16 << 20;

    /// <summary>Written by gdal2tiles when its rows count from the south, as they do without --xyz.</summary>
    private const string BottomUpMarker = "tilemapresource.xml";

    private static readonly Dictionary<string, string> MediaTypes = new()
    {
        [".png"] = "image/png",
        [".jpg"] = "image/jpeg",
        [".jpeg"] = "image/jpeg",
        [".webp"] = "image/webp",
    };

    private readonly string folder;
    private readonly bool isBottomUp;

    public TileFolder(string folder)
    {
        this.folder = folder;
        isBottomUp = File.Exists(Path.Combine(folder, BottomUpMarker));
        try
        {
            Zooms = [.. NumberedFolders(folder).Where(zoom => zoom <= Tile.MaxZoom && TilesAt(zoom).Any()).Order()];
            if (Zooms.Count == 0)
                throw new InputException($"{folder}: it has no tiles named ZOOM/X/Y.png, .jpg or .webp.");
            Bounds = BoundsAt(Zooms[0]);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{folder}: its tiles cannot be listed. {error.Message}");
        }
    }

    public GeoBox Bounds { get; }

    public IReadOnlyList<int> Zooms { get; }

    public TileImage? Read(Tile tile)
    {
        string stem = Path.Combine(folder, $"{tile.Zoom}", $"{tile.X}", $"{Flipped(tile.Zoom, tile.Y)}");
        foreach ((string extension, string mediaType) in MediaTypes)
        {
            if (File.Exists(stem + extension))
                return new TileImage(InputFile.ReadBytes(stem + extension, MaxTileBytes), mediaType);
        }

        return null;
    }

    private static IEnumerable<int> NumberedFolders(string parent) =>
        Directory.EnumerateDirectories(parent).Select(path => Tile.ParseIndex(Path.GetFileName(path))).OfType<int>();

    /// <summary>From a tile's row to the one in its file's name, or back.</summary>
    private int Flipped(int zoom, int row) => isBottomUp ? (1 << zoom) - 1 - row : row;

    private IEnumerable<Tile> TilesAt(int zoom)
    {
        foreach (int x in NumberedFolders(Path.Combine(folder, $"{zoom}")))
        {
            foreach (string file in Directory.EnumerateFiles(Path.Combine(folder, $"{zoom}", $"{x}")))
            {
                bool isPicture = MediaTypes.ContainsKey(Path.GetExtension(file));
                if (isPicture && Tile.ParseIndex(Path.GetFileNameWithoutExtension(file)) is { } row)
                    yield return new Tile(zoom, x, Flipped(zoom, row));
            }
        }
    }

    private GeoBox BoundsAt(int zoom)
    {
        Tile[] tiles = [.. TilesAt(zoom)];
        LatLon topLeft = new Tile(zoom, tiles.Min(tile => tile.X), tiles.Min(tile => tile.Y)).PlaceAt(0, 0);
        LatLon bottomRight = new Tile(zoom, tiles.Max(tile => tile.X), tiles.Max(tile => tile.Y)).PlaceAt(1, 1);
        return new GeoBox(bottomRight.Latitude, topLeft.Longitude, topLeft.Latitude, bottomRight.Longitude);
    }
}
