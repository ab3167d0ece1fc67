using System.Text;
using System.Xml.Linq;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>The stops and fences of a mission that another program wrote. Its content tells its format.</summary>
internal sealed record MissionFile(GivenStop[] Stops, Fence[] Fences)
{
    /// <summary>Where the file expects the vehicle to start, if it says.</summary>
    public LatLon? Home { get; init; }

    /// <summary>Whether the mission ends where it started, after its last stop.</summary>
    public bool ReturnsHome { get; init; }

    public static MissionFile Load(string path, Action<string> warn) => Parse(InputFile.ReadText(path), path, warn);

    /// <param name="text">Of the whole file.</param>
    /// <param name="name">For messages.</param>
    /// <param name="warn">Is told of what is left out.</param>
    public static MissionFile Parse(string text, string name, Action<string> warn)
    {
        if (text.Length > DocumentLimits.DocumentBytes)
            throw new InputException(
                $"{name}: it is larger than the limit of {DocumentLimits.DocumentBytes >> 20} MB."
            );
        var mission = new MissionBuilder(name, warn);
        string content = text.TrimStart('\uFEFF').TrimStart();
        if (content.StartsWith('<'))
            ReadXml(content, mission);
        else if (content.StartsWith('{') || content.StartsWith('/'))
            ReadJson(Encoding.UTF8.GetBytes(text.TrimStart('\uFEFF')), mission);
        else if (content.StartsWith("PK", StringComparison.Ordinal))
            throw new InputException($"{name}: this is a zip file, as a KMZ is. Unzip it, and give the KML in it.");
        else
            throw new InputException($"{name}: this is not GPX, KML, GeoJSON or a QGroundControl plan.");
        return mission.Finish();
    }

    private static void ReadXml(string text, MissionBuilder mission)
    {
        var xml = new MissionXml(text, mission.Name);
        XElement root = xml.Root;
        if (MissionXml.IsNamed(root, "gpx"))
            new GpxMission(xml, mission).Read();
        else if (MissionXml.IsNamed(root, "kml"))
            new KmlMission(xml, mission).Read();
        else
            throw xml.Error(root, $"this XML is {UserText.Quote(root.Name.LocalName)}, not GPX or KML");
    }

    private static void ReadJson(byte[] utf8, MissionBuilder mission)
    {
        if (GeoJsonMission.IsOtherJson(utf8))
            new QgcMission(mission).Read(JsonInput.Parse(utf8, mission.Name));
        else
            new GeoJsonMission(mission).Read(utf8);
    }
}
