using System.Xml.Linq;
using VehiclePlanner.Maps;
using static VehiclePlanner.Sites.MissionXml;

namespace VehiclePlanner.Sites;

/// <summary>GPX. A single route says in which order to go, so it comes before the waypoints, and those before a track.</summary>
internal sealed class GpxMission(MissionXml xml, MissionBuilder mission)
{
    public void Read()
    {
        XElement[] waypoints = Children(xml.Root, "wpt");
        XElement[][] routes = PointsOfEach("rte", "rtept");
        XElement[][] tracks = PointsOfEach("trk", "trkpt");
        if (routes is [XElement[] route])
        {
            Array.ForEach(route, AddStop);
            if (waypoints.Length > 0 || tracks.Length > 0)
                mission.Warn("its route gives the stops, and its waypoints and tracks are left out");
            return;
        }

        Array.ForEach(waypoints, AddStop);
        foreach (XElement[] line in routes.Concat(tracks))
            mission.AddLine(Array.ConvertAll(line, PlaceOf));
    }

    /// <summary>Some programs write an empty route or track.</summary>
    private XElement[][] PointsOfEach(string line, string point) =>
        [.. Children(xml.Root, line).Select(each => Within(each, point)).Where(points => points.Length > 0)];

    private void AddStop(XElement point) =>
        mission.AddStop(xml.PropertiesOf(point).Describe(MissionBuilder.StopAt(PlaceOf(point))));

    private LatLon PlaceOf(XElement point) => xml.ToLatLon(point, Attribute(point, "lat"), Attribute(point, "lon"));
}
