using System.CommandLine;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>The flags of <c>plan</c> that write its routes for other programs.</summary>
internal sealed class ExportFlags(Verb verb)
{
    private readonly Func<ParseResult, Field?> geoJson = verb.Flag(
        "--geojson",
        "FILE",
        "Write every route as GeoJSON. The map needs a datum."
    );
    private readonly Func<ParseResult, Field?> gpx = verb.Flag("--gpx", "FILE", "Write every route as GPX.");

    /// <summary>Call it before the search, so that a refusal comes at once.</summary>
    /// <returns>What writes a plan to the files that were asked for. With no route they are written empty.</returns>
    public Action<Plan> Prepare(ParseResult parsed, OccupancyGrid map, Datum? datum)
    {
        if ((geoJson(parsed) ?? gpx(parsed)) is not { } asked)
            return _ => { };
        if (datum is null)
            throw asked.Error($"needs to know where on Earth the map is. {MapWriter.HowToAddDatum}");
        return plan =>
        {
            var export = new RouteExport(plan, datum, map.Credit);
            if (geoJson(parsed) is { } geoJsonFile)
                UserFile.WriteText(geoJsonFile.Text(), file => file.WriteLine(export.ToGeoJson()));
            if (gpx(parsed) is { } gpxFile)
                UserFile.WriteText(gpxFile.Text(), file => file.WriteLine(export.ToGpx()));
        };
    }
}
