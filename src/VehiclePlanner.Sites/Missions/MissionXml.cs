using System.Xml;
using System.Xml.Linq;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>A small XML file in memory. Names match in any namespace, since each version of a format has its own.</summary>
internal sealed class MissionXml
{
    /// <summary>Elements and attributes together. It bounds the memory that the file's tree takes.</summary>
    private const int MaxParts = 200_000;

    private readonly string name;

    public MissionXml(string text, string name)
    {
        this.name = name;
        using var toCount = new StringReader(text);
        if (XmlInput.Read(toCount, name, CountParts) > MaxParts)
            throw new InputException($"{name}: it has more elements and attributes than the limit of {MaxParts}.");
        using var toLoad = new StringReader(text);
        Root = XmlInput.Read(toLoad, name, xml => XElement.Load(xml, LoadOptions.SetLineInfo));
    }

    public XElement Root { get; }

    public static bool IsNamed(XElement element, string wanted) => Matches(element.Name, wanted);

    public static XElement[] Children(XElement parent, string wanted) =>
        [.. parent.Elements().Where(child => IsNamed(child, wanted))];

    /// <summary>At any depth, in the file's order.</summary>
    public static XElement[] Within(XElement parent, string wanted) =>
        [.. parent.Descendants().Where(child => IsNamed(child, wanted))];

    public static string? Attribute(XElement element, string wanted) =>
        element.Attributes().FirstOrDefault(attribute => Matches(attribute.Name, wanted))?.Value;

    public string PlaceOf(XElement element) => $"{name}:{((IXmlLineInfo)element).LineNumber}";

    /// <summary>An element's properties, which begin with its name.</summary>
    public ShapeProperties PropertiesOf(XElement element)
    {
        var properties = new ShapeProperties(PlaceOf(element));
        foreach (XElement title in Children(element, "name"))
            properties.Add("name", title.Value);
        return properties;
    }

    public LatLon ToLatLon(XElement element, string? latitude, string? longitude) =>
        new(Degrees(element, "latitude", latitude, 90), Degrees(element, "longitude", longitude, 180));

    public InputException Error(XElement element, string complaint) => new($"{PlaceOf(element)}: {complaint}.");

    private static bool Matches(XName given, string wanted) =>
        given.LocalName.Equals(wanted, StringComparison.OrdinalIgnoreCase);

    private double Degrees(XElement element, string what, string? text, double most)
    {
        if (Numbers.TryParse(text, out double degrees) && Math.Abs(degrees) <= most)
            return degrees;
        throw new InputException($"{PlaceOf(element)}: a {what} {Numbers.Complaint(text, -most, most)}");
    }

    private int CountParts(XmlReader xml)
    {
        int parts = 0;
        while (parts <= MaxParts && xml.Read())
        {
            if (xml.Depth > SiteLimits.Nesting)
                throw new InputException($"{name}: elements are nested deeper than the limit of {SiteLimits.Nesting}.");
            if (xml.NodeType is not (XmlNodeType.EndElement or XmlNodeType.Whitespace or XmlNodeType.Text))
                parts += 1 + xml.AttributeCount;
        }

        return parts;
    }
}
