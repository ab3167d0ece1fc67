using System.Globalization;
using System.Xml;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>OpenStreetMap's XML, as its website, Overpass, JOSM and osmium write it.</summary>
internal sealed class OsmXml
{
    /// <summary>The XML reader holds an element with its attributes in memory. Real ones are far shorter.</summary>
    private const int MaxElementLength = 1 << 18;

    /// <summary>It keeps every different name too.</summary>
    private const int MaxNames = 1000;

    private readonly string path;
    private readonly XmlReader xml;
    private readonly OsmData data;
    private readonly HashSet<string> names = [];

    // Of the node, way or relation that is being read.
    private readonly TagTable tags = new();
    private readonly List<long> nodes = [];
    private readonly List<OsmData.Member> members = [];
    private Action? finishElement;

    /// <summary>Overpass can give places in line, with no node. They get ids that no file uses.</summary>
    private long nextOwnId = long.MinValue;

    private OsmXml(string path, XmlReader xml)
    {
        this.path = path;
        this.xml = xml;
        data = new OsmData(path);
    }

    public static FeatureFile Read(string path, Action<string> warn, Action<double> progress)
    {
        using var text = new LimitedText(path, SiteLimits.FileBytes) { PieceMustEndBy = MaxElementLength };
        return XmlInput.Read(text, path, xml =>
        {
            var reader = new OsmXml(path, xml);
            long shownLength = 0;
            while (xml.Read())
            {
                text.PieceMustEndBy = text.Length + MaxElementLength;
                reader.Take();
                if (text.Length > shownLength + MaxElementLength)
                {
                    shownLength = text.Length;
                    progress(text.ShareRead);
                }
            }

            reader.FinishElement();
            return reader.data.Finish(warn);
        });
    }

    private void Take()
    {
        if (xml.Depth > SiteLimits.Nesting)
            throw Error($"elements are nested deeper than the limit of {SiteLimits.Nesting}");
        if (xml.NodeType is XmlNodeType.Element or XmlNodeType.ProcessingInstruction)
            CountNames();
        if (xml.NodeType != XmlNodeType.Element)
            return;
        if (xml.Depth == 0 && xml.LocalName != "osm")
            throw Error(
                $"this XML is {UserText.Quote(xml.Name)}, not OpenStreetMap's. ogr2ogr -f GeoJSON converts KML, GPX and GML"
            );
        if (xml.Depth == 1)
            StartElement();
        else if (finishElement is not null)
            TakePart();
    }

    private void CountNames()
    {
        do names.Add(xml.Name);
        while (xml.MoveToNextAttribute());
        xml.MoveToElement();
        if (names.Count > MaxNames || xml.Name.Length > DocumentLimits.NameLength)
            throw Error("its names of elements and attributes are too many or too long");
    }

    private void StartElement()
    {
        FinishElement();

        // An editor's file keeps what was deleted in it.
        if (xml.GetAttribute("action") == "delete" || xml.GetAttribute("visible") == "false")
            return;
        switch (xml.LocalName)
        {
            case "bounds":
                data.AddBounds(Degrees("minlat"), Degrees("minlon"), Degrees("maxlat"), Degrees("maxlon"));
                break;
            case "node":
                long node = Id("id");
                double latitude = Degrees("lat");
                double longitude = Degrees("lon");
                finishElement = () => data.AddNode(node, latitude, longitude, tags);
                break;
            case "way":
                long way = Id("id");
                finishElement = () => data.AddWay(way, [.. nodes], tags);
                break;
            case "relation":
                finishElement = FinishRelation;
                break;
            case "remark":
                throw Error("the server left a remark here, as it does when it gives up part way. Download it again");
        }
    }

    private void TakePart()
    {
        switch (xml.LocalName)
        {
            case "tag":
                tags.Add(xml.GetAttribute("k") ?? "", xml.GetAttribute("v") ?? "");
                break;
            case "nd":
                data.References.Add();
                bool hasPlace = xml.GetAttribute("lat") is not null;
                nodes.Add(xml.GetAttribute("ref") is null ? nextOwnId++ : Id("ref"));
                if (hasPlace)
                    data.AddNode(nodes[^1], Degrees("lat"), Degrees("lon"), tags: null);
                break;
            case "member" when xml.GetAttribute("type") == "way":
                data.References.Add();
                FinishMember();
                members.Add(new OsmData.Member(Id("ref"), IsInner: xml.GetAttribute("role") == "inner"));
                break;
        }
    }

    /// <summary>Keeps the way that a member gave in line, if it did.</summary>
    private void FinishMember()
    {
        if (members.Count > 0 && nodes.Count > 0)
            data.AddWay(members[^1].Way, [.. nodes], tags: null);
        nodes.Clear();
    }

    private void FinishRelation()
    {
        FinishMember();
        data.AddRelation([.. members], tags);
    }

    private void FinishElement()
    {
        finishElement?.Invoke();
        finishElement = null;
        tags.Clear();
        nodes.Clear();
        members.Clear();
    }

    private long Id(string attribute) =>
        long.TryParse(xml.GetAttribute(attribute), CultureInfo.InvariantCulture, out long id)
            ? id
            : throw Error($"'{attribute}' must be a whole number");

    private double Degrees(string attribute)
    {
        string? text = xml.GetAttribute(attribute);
        if (Numbers.TryParse(text, out double degrees))
            return degrees;
        throw Error($"'{attribute}' {Numbers.Complaint(text, -180, 180).TrimEnd('.')}");
    }

    private InputException Error(string complaint) => new($"{path}:{((IXmlLineInfo)xml).LineNumber}: {complaint}.");
}
