using System.Text;
using System.Text.Json;
using System.Xml.Linq;
using VehiclePlanner.Core;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>Every route of a plan in latitude and longitude, for a GIS or a handheld receiver.</summary>
/// <param name="plan">The routes.</param>
/// <param name="datum">Of its map.</param>
/// <param name="credit">Of its map's source, if that asks for one.</param>
internal sealed class RouteExport(Plan plan, Datum datum, string? credit)
{
    /// <summary>About a millimetre.</summary>
    private const int DegreeDecimals = 8;

    private static readonly XNamespace Gpx = "http://www.topografix.com/GPX/1/1";

    private TourStop[] Stops => plan.Tour?.Itinerary.Stops ?? [];

    public string ToGeoJson() =>
        Encoding.UTF8.GetString(
            Json.Object(json =>
            {
                json.WriteString("type", "FeatureCollection");
                if (credit is not null)
                    json.WriteString("attribution", credit);
                json.WriteStartArray("features");
                foreach ((int index, RouteOption option) in plan.Options.Index())
                    WriteFeature(json, index, option);
                foreach ((int index, TourStop stop) in Stops.Index())
                    WriteFeature(json, index, stop);
                json.WriteEndArray();
            })
        );

    public string ToGpx()
    {
        var root = new XElement(
            Gpx + "gpx",
            new XAttribute("version", "1.1"),
            new XAttribute("creator", "vehicle-planner")
        );
        if (credit is not null)
            root.Add(new XElement(Gpx + "metadata", new XElement(Gpx + "desc", $"Planned on map data {credit}")));
        root.Add(Stops.Select(GpxWaypoint));
        foreach ((int index, RouteOption option) in plan.Options.Index())
        {
            var route = new XElement(Gpx + "rte");
            route.Add(new XElement(Gpx + "name", $"Option {index}"));
            route.Add(new XElement(Gpx + "desc", $"{option.Distance:0.0} m, exposure {option.Exposure:G6}"));
            route.Add(new XElement(Gpx + "number", index));

            route.Add(PlacesOf(option).Select(place => GpxPoint("rtept", place)));
            root.Add(route);
        }

        return $"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{root}";
    }

    /// <summary>GPX does not allow the exponent with which a small number would otherwise be written.</summary>
    private static XElement GpxPoint(string name, LatLon place) =>
        new(
            Gpx + name,
            new XAttribute("lat", $"{place.Latitude:0.########}"),
            new XAttribute("lon", $"{place.Longitude:0.########}")
        );

    private static void WritePosition(Utf8JsonWriter json, LatLon place)
    {
        json.WriteStartArray();
        json.WriteNumberValue(Math.Round(place.Longitude, DegreeDecimals));
        json.WriteNumberValue(Math.Round(place.Latitude, DegreeDecimals));
        json.WriteEndArray();
    }

    private XElement GpxWaypoint(TourStop stop, int index)
    {
        XElement waypoint = GpxPoint("wpt", datum.ToLatLon(stop.Point));
        waypoint.Add(new XElement(Gpx + "name", UserText.Sanitize(stop.Name ?? $"Stop {index + 1}")));
        return waypoint;
    }

    /// <summary>With the properties that <c>--stops</c> reads.</summary>
    private void WriteFeature(Utf8JsonWriter json, int index, TourStop stop)
    {
        json.WriteStartObject();
        json.WriteString("type", "Feature");
        json.Section("properties", () =>
        {
            json.WriteNumber("stop", index + 1);
            if (stop.Name is not null)
                json.WriteString("name", stop.Name);
            if (stop.Yaw is { } yaw)
                json.Number("heading", datum.ToCompassDegrees(yaw), DegreeDecimals);
            json.Number("waitSeconds", stop.WaitSeconds);
            json.Number("exposurePerMetre", plan.Tour?.Levels[index]);
        });
        json.Section("geometry", () =>
        {
            json.WriteString("type", "Point");
            json.WritePropertyName("coordinates");
            WritePosition(json, datum.ToLatLon(stop.Point));
        });
        json.WriteEndObject();
    }

    private void WriteFeature(Utf8JsonWriter json, int index, RouteOption option)
    {
        json.WriteStartObject();
        json.WriteString("type", "Feature");
        json.Section("properties", () =>
        {
            json.WriteNumber("option", index);
            json.Number("distance", option.Distance);
            json.Number("exposure", option.Exposure);
            if (plan.Criteria is { } names)
                PlanJson.WriteByName(json, "costs", names.Zip(option.Costs!));
        });
        json.Section("geometry", () =>
        {
            json.WriteString("type", "LineString");
            json.WriteStartArray("coordinates");
            foreach (LatLon place in PlacesOf(option))
                WritePosition(json, place);
            json.WriteEndArray();
        });
        json.WriteEndObject();
    }

    private IEnumerable<LatLon> PlacesOf(RouteOption option) =>
        option.Route.Select(waypoint => datum.ToLatLon(plan.Waypoints[waypoint]));
}
