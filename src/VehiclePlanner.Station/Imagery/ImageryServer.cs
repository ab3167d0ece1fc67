using Microsoft.AspNetCore.Http;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Sites;

namespace VehiclePlanner.Station;

/// <summary>Answers the page's requests for <c>station.imagery</c>. What there is none of is an empty answer.</summary>
internal sealed class ImageryServer(ITileSource? tiles, string? credit)
{
    public const string TilePrefix = "/api/tiles/";

    public static ImageryServer Open(StationSettings settings)
    {
        if (settings.Imagery is not { } path)
            return new ImageryServer(tiles: null, credit: null);
        try
        {
            ITileSource tiles = Directory.Exists(path)
                ? new TileFolder(path)
                : new GeoTiffTiles(ColorRaster.Load(path, within: null, GeoTiffTiles.MaxPixels));
            return new ImageryServer(tiles, settings.ImageryCredit);
        }
        catch (InputException error)
        {
            throw new InputException($"'station.imagery' cannot be shown. {error.Message}");
        }
    }

    public Task DescribeAsync(HttpResponse response)
    {
        if (tiles is null)
            return response.SendNothingAsync();
        byte[] description = Json.Object(json =>
        {
            json.Number("south", tiles.Bounds.South);
            json.Number("west", tiles.Bounds.West);
            json.Number("north", tiles.Bounds.North);
            json.Number("east", tiles.Bounds.East);
            json.Integers("zooms", [.. tiles.Zooms]);
            json.WriteString("credit", credit);
        });
        return response.SendJsonAsync(description);
    }

    public Task ServeTileAsync(HttpResponse response, string path)
    {
        if (Tile.Parse(path[TilePrefix.Length..]) is not { } tile)
            return HttpRefusal.NotFound.SendAsync(response);
        try
        {
            TileImage? image = tiles?.Read(tile);
            return image is null ? response.SendNothingAsync() : response.SendAsync(image.Bytes, image.MediaType);
        }
        catch (InputException error)
        {
            return new HttpRefusal(StatusCodes.Status500InternalServerError, error.Message).SendAsync(response);
        }
    }
}
