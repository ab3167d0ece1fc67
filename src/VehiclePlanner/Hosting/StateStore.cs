using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>What the vehicle keeps across restarts, in its state directory.</summary>
internal sealed class StateStore(string directory)
{
    private const int FormatVersion = 1;

    private string ThreatsPath => Path.Combine(directory, "threats.json");

    /// <summary>A damaged file is set aside. The threats then count as lost, which stops planning until they are set again.</summary>
    public ThreatSet LoadThreats(Action<string> warn)
    {
        if (!Path.Exists(ThreatsPath))
            return new("", 0, []);
        try
        {
            Field root = JsonInput.Load(ThreatsPath);
            if (root["formatVersion"].Integer(1, int.MaxValue) > FormatVersion)
                throw root["formatVersion"].Error("is that of a later release.");
            return new(root.Optional("mapId")?.Text(), root["revision"].Integer(0, int.MaxValue - 1), Threat.ReadAll(root["threats"]));
        }
        catch (InputException error)
        {
            var lost = new ThreatSet(null, 0, []);
            warn($"{error.Message} It is kept as {SetAside(ThreatsPath)}. Set the threats again.");
            Save(lost);
            return lost;
        }
    }

    public void Save(ThreatSet threats) => OutputFile.Replace(ThreatsPath, file => file.Write(Json.Object(json =>
    {
        json.WriteNumber("formatVersion", FormatVersion);
        ReportWriter.WriteThreats(json, threats);
    })));

    private static string SetAside(string path)
    {
        string aside = Enumerable.Range(1, int.MaxValue).Select(number => $"{path}.damaged-{number}").First(name => !Path.Exists(name));
        Directory.Move(path, aside);
        return aside;
    }
}
