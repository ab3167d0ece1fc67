using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>What the vehicle keeps across restarts, in its state directory.</summary>
internal sealed class StateStore(string directory)
{
    private const int FormatVersion = 1;

    private string ThreatsPath => Path.Combine(directory, "threats.json");

    private string MapPath => Path.Combine(directory, "map.yaml");

    /// <summary>The map to plan on: a saved one outranks <c>map.file</c>.</summary>
    /// <param name="config">Names that file.</param>
    /// <param name="warn">Told of a saved map that is damaged.</param>
    /// <param name="mayRepair">Whether that map is then set aside.</param>
    public Chart? LoadChart(VehicleConfig config, Action<string> warn, bool mayRepair)
    {
        try
        {
            if (Path.Exists(MapPath))
                return new(new(MapFile.Load(MapPath, config.MostMapCells, warn)), MapWriter.ReadDatum(MapPath), IsSaved: true);
        }
        catch (InputException error)
        {
            warn($"{error.Message} The saved map is not used{(mayRepair ? $", and is kept as {SetAside(MapPath)}" : "")}.");
        }

        return config.LoadChart(warn);
    }

    /// <summary>Every saved map stays, under its id. One rename then makes it the map in use.</summary>
    public void Save(Chart chart)
    {
        OccupancyGrid map = chart.Map.Value;
        MapWriter.Save(map, chart.Datum, Path.Combine(directory, $"map-{map.Id}.yaml"), $"map-{map.Id}.pgm");
        OutputFile.Replace(MapPath, file => file.Write(File.ReadAllBytes(Path.Combine(directory, $"map-{map.Id}.yaml"))));
    }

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
            return ThreatSet.Read(root);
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
