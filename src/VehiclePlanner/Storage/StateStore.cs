using VehiclePlanner.Core;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>What the vehicle keeps across restarts, in its state directory.</summary>
internal sealed class StateStore(string directory)
{
    private const int FormatVersion = 1;

    /// <summary>Damaged files that could not be renamed, and so must not be written over.</summary>
    private readonly HashSet<string> stuck = [];

    private string ThreatsPath => Path.Combine(directory, "threats.json");

    private string MapPath => Path.Combine(directory, "map.yaml");

    private string MarkPath => Path.Combine(directory, "mission-under-way");

    public bool HasMissionMark => File.Exists(MarkPath);

    /// <summary>The saved map, which outranks <c>map.file</c>; null if there is none that can be used.</summary>
    /// <param name="mostCells">Its limit.</param>
    /// <param name="warn">Told if it is damaged.</param>
    /// <param name="mayRepair">Whether it is then set aside.</param>
    public GeoMap? LoadMap(int mostCells, Action<string> warn, bool mayRepair)
    {
        try
        {
            return Path.Exists(MapPath)
                ? new(new(MapFile.Load(MapPath, mostCells, null)), MapWriter.ReadDatum(MapPath), IsSaved: true)
                : null;
        }
        catch (InputException error)
        {
            warn($"{error.Message} The saved map is not used.{(mayRepair ? $" {SetAside(MapPath)}" : "")}");
            return null;
        }
    }

    /// <summary>Every saved map stays, under its id. One rename then makes it the map in use.</summary>
    public void Save(GeoMap chart)
    {
        OccupancyGrid map = chart.Grid.Value;
        RequireSetAside(MapPath);
        MapWriter.Save(map, chart.Datum, Path.Combine(directory, $"map-{map.Id}.yaml"), $"map-{map.Id}.pgm");
        OutputFile.Replace(MapPath, file =>
            file.Write(File.ReadAllBytes(Path.Combine(directory, $"map-{map.Id}.yaml")))
        );
    }

    /// <summary>A damaged file is set aside. The threats then count as lost, which stops planning until they are set again.</summary>
    public ThreatSet LoadThreats(Action<string> warn)
    {
        if (!Path.Exists(ThreatsPath))
            return new(Path.Exists(AsidePath(ThreatsPath, 1)) ? null : "", 0, []);
        try
        {
            Field root = JsonInput.Load(ThreatsPath);
            if (root["formatVersion"].Integer(1, int.MaxValue) > FormatVersion)
                throw root["formatVersion"].Error("is that of a later release.");
            return ThreatSet.Read(root);
        }
        catch (InputException error)
        {
            warn($"{error.Message} {SetAside(ThreatsPath)} Set the threats again.");
            return new(null, 0, []);
        }
    }

    public void Save(ThreatSet threats)
    {
        RequireSetAside(ThreatsPath);
        OutputFile.Replace(ThreatsPath, file => file.Write(
                Json.Object(json =>
                {
                    json.WriteNumber("formatVersion", FormatVersion);
                    ReportWriter.WriteThreats(json, threats);
                })
            ));
    }

    /// <summary>An empty file, by which the next start knows that a mission was cut short. It is only a courtesy, so it may fail.</summary>
    public void MarkMission(bool isUnderWay)
    {
        try
        {
            if (isUnderWay)
                OutputFile.Replace(MarkPath, _ => { });
            else
                File.Delete(MarkPath);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Nothing that the operator set is lost with it.
        }
    }

    private static string AsidePath(string path, int number) => $"{path}.damaged-{number}";

    /// <summary>One rename, which needs no room on the disk and cannot be cut in half.</summary>
    /// <returns>What became of the file, as a sentence.</returns>
    private string SetAside(string path)
    {
        string aside = Enumerable
            .Range(1, int.MaxValue)
            .Select(number => AsidePath(path, number))
            .First(name => !Path.Exists(name));
        try
        {
            Directory.Move(path, aside);
            return $"It is kept as {aside}.";
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            stuck.Add(path);
            return $"It cannot be set aside: {error.Message}";
        }
    }

    private void RequireSetAside(string path)
    {
        if (stuck.Remove(path) && Path.Exists(path) && SetAside(path) is var outcome && stuck.Contains(path))
            throw new IOException($"{path} is damaged. {outcome}");
    }
}
