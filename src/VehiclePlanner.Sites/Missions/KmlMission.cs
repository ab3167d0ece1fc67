using System.Xml.Linq;
using VehiclePlanner.Maps;
using static VehiclePlanner.Sites.MissionXml;

namespace VehiclePlanner.Sites;

/// <summary>KML, whose placemarks may lie in any folders and have several shapes each.</summary>
internal sealed class KmlMission(MissionXml xml, MissionBuilder mission)
{
    public void Read()
    {
        if (Within(xml.Root, "NetworkLink").Length > 0)
            mission.Warn("it links to other files, which are not read");
        foreach (XElement placemark in Within(xml.Root, "Placemark"))
            ReadShapes(placemark, PropertiesOf(placemark));
    }

    private static string[] Words(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    private ShapeProperties PropertiesOf(XElement placemark)
    {
        ShapeProperties properties = xml.PropertiesOf(placemark);
        foreach (XElement data in Within(placemark, "Data"))
            properties.Add(Attribute(data, "name") ?? "", Children(data, "value").FirstOrDefault()?.Value ?? "");
        foreach (XElement data in Within(placemark, "SimpleData"))
            properties.Add(Attribute(data, "name") ?? "", data.Value);
        return properties;
    }

    private void ReadShapes(XElement parent, ShapeProperties properties)
    {
        foreach (XElement shape in parent.Elements())
        {
            switch (shape.Name.LocalName.ToUpperInvariant())
            {
                case "POINT":
                    mission.AddPoint(OnlyPlaceOf(shape), properties);
                    break;
                case "LINESTRING":
                    mission.AddLine(PlacesOf(shape), properties);
                    break;
                case "LINEARRING":
                    mission.AddPolygon([PlacesOf(shape)], properties.Kind, properties.Name);
                    break;
                case "POLYGON":
                    mission.AddPolygon(RingsOf(shape), properties.Kind, properties.Name);
                    break;
                case "TRACK":
                    mission.AddLine([.. Children(shape, "coord").Select(at => ToPlace(at, Words(at.Value)))]);
                    break;
                case "MULTIGEOMETRY" or "MULTITRACK":
                    ReadShapes(shape, properties);
                    break;
                case "MODEL":
                    mission.Warn("a placemark that is a 3D model is left out");
                    break;
            }
        }
    }

    private LatLon[][] RingsOf(XElement polygon)
    {
        IEnumerable<XElement> Rings(string boundary) =>
            Children(polygon, boundary).SelectMany(each => Children(each, "LinearRing"));

        if (Rings("outerBoundaryIs").ToArray() is not [XElement outline])
            throw xml.Error(polygon, "a polygon needs one 'outerBoundaryIs' with a 'LinearRing'");
        return [PlacesOf(outline), .. Rings("innerBoundaryIs").Select(PlacesOf)];
    }

    private LatLon OnlyPlaceOf(XElement point) =>
        PlacesOf(point) is [LatLon place] ? place : throw xml.Error(point, "a point must have one position");

    private LatLon[] PlacesOf(XElement shape)
    {
        if (Children(shape, "coordinates") is not [XElement list])
            throw xml.Error(shape, "a shape needs one list of 'coordinates'");

        // Spaces part the positions, but people also type one after each comma.
        string tidy = string.Join(',', list.Value.Split(',', StringSplitOptions.TrimEntries));
        return Array.ConvertAll(Words(tidy), position => ToPlace(list, position.Split(',')));
    }

    private LatLon ToPlace(XElement element, string[] numbers)
    {
        if (numbers.Length is not (2 or 3))
            throw xml.Error(element, "a position must be longitude,latitude and perhaps a height, with decimal points");
        return xml.ToLatLon(element, numbers[1], numbers[0]);
    }
}
