namespace VehiclePlanner.Tests;

/// <summary>One small mission in each format: two stops near 48 N, 11 E, and what fences the format can hold.</summary>
internal static class MissionSamples
{
    public const string Gpx = """
        <?xml version="1.0"?>
        <gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">
          <wpt lat="48.00002" lon="11.00012"><name>Gate</name></wpt>
          <wpt lat="48.00008" lon="11.00003"/>
        </gpx>
        """;

    public const string Kml = """
        <kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder>
          <Placemark><name>Gate</name>
            <ExtendedData>
              <Data name="heading"><value>90</value></Data>
              <SchemaData><SimpleData name="waitSeconds">30</SimpleData></SchemaData>
            </ExtendedData>
            <Point><coordinates>11.00012, 48.00002, 0</coordinates></Point>
          </Placemark></Folder>
          <Placemark><MultiGeometry><Point><coordinates>11.00003,48.00008</coordinates></Point></MultiGeometry></Placemark>
          <Placemark><Polygon><outerBoundaryIs><LinearRing><coordinates>
            11.00006,48.00004 11.00008,48.00004 11.00007,48.00006 11.00006,48.00004
          </coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark>
        </Document></kml>
        """;

    public const string GeoJson = """
        {"type": "FeatureCollection", "features": [
          {"type": "Feature", "properties": {"name": "Gate", "heading": 90, "waitSeconds": 30},
           "geometry": {"type": "Point", "coordinates": [11.00012, 48.00002]}},
          {"type": "Feature", "properties": null, "geometry": {"type": "Point", "coordinates": [11.00003, 48.00008]}},
          {"type": "Feature", "properties": {"kind": "keepOut", "radius": 1.5},
           "geometry": {"type": "Point", "coordinates": [11.00007, 48.00005]}}
        ]}
        """;

    public const string Plan = """
        {"fileType": "Plan", "mission": {"firmwareType": 12, "plannedHomePosition": [48.00002, 11.00002, 500], "items": [
          {"command": 22, "frame": 3, "params": [15, 0, 0, null, 0, 0, 20]},
          {"command": 16, "frame": 3, "params": [10, 0, 0, 90, 48.00002, 11.00012, 20]},
          {"command": 93, "frame": 2, "params": [20, -1, -1, -1, 0, 0, 0]},
          {"command": 16, "frame": 3, "params": [0, 0, 0, null, 48.00008, 11.00003, 20]},
          {"command": 20, "frame": 2, "params": [0, 0, 0, 0, 0, 0, 0]}]},
         "geoFence": {"polygons": [],
          "circles": [{"circle": {"center": [48.00005, 11.00007], "radius": 1.5}, "inclusion": false}]}}
        """;

    public static string Of(string format) =>
        format switch
        {
            "gpx" => Gpx,
            "kml" => Kml,
            "geojson" => GeoJson,
            _ => Plan,
        };
}
