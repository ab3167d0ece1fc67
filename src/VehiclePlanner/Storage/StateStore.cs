using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>What the vehicle keeps across restarts, in its state directory.</summary>
internal sealed class StateStore(string directory)
{
    /// <summary>Damaged files that could not be renamed, and so must not be written over.</summary>
    private readonly HashSet<string> damagedInPlace = [];

    public bool HasMissionMark => File.Exists(MarkPath);

    private string ThreatsPath => Path.Combine(directory, "threats.json");

    private string ZonesPath => Path.Combine(directory, "zones.json");

    private string MapPath => Path.Combine(directory, "map.yaml");

    private string MarkPath => Path.Combine(directory, "mission-under-way");

    /// <summary>The saved map, which outranks <c>map.file</c>; null if there is none that can be used.</summary>
    /// <param name="maxCells">Its limit.</param>
    /// <param name="warn">Told if it is damaged.</param>
    /// <param name="mayRepair">Whether it is then set aside.</param>
    public GeoMap? LoadMap(int maxCells, Action<string> warn, bool mayRepair)
    {
        if (!Path.Exists(MapPath))
            return null;
        try
        {
            OccupancyGrid grid = MapFile.Load(MapPath, maxCells, null);
            return new GeoMap(new Lazy<OccupancyGrid>(grid), MapWriter.ReadDatum(MapPath), IsSaved: true);
        }
        catch (InputException error)
        {
            string warning = $"{error.Message} The saved map is not used.";
            if (mayRepair)
                warning += $" {SetAside(MapPath)}";
            warn(warning);
            return null;
        }
    }

    /// <summary>Every saved map stays, under its id. One rename then makes it the map in use.</summary>
    public void Save(GeoMap map)
    {
        OccupancyGrid grid = map.Grid.Value;
        string ownPath = Path.Combine(directory, $"map-{grid.Id}.yaml");
        ProtectDamagedFile(MapPath);
        MapWriter.Save(grid, map.Datum, ownPath, $"map-{grid.Id}.pgm");
        OutputFile.Replace(MapPath, file => file.Write(File.ReadAllBytes(ownPath)));
    }

    /// <summary>
    /// A damaged file is set aside. The threats then count as lost, which stops planning until they are set again.
    /// </summary>
    public ThreatSet LoadThreats(Action<string> warn)
    {
        var lost = new ThreatSet(MapId: null, Revision: 0, Threats: []);
        if (!Path.Exists(ThreatsPath))
        {
            bool wasSetAside = Path.Exists(AsidePath(ThreatsPath, 1));
            return wasSetAside ? lost : new ThreatSet(MapId: "", Revision: 0, Threats: []);
        }

        try
        {
            Field root = JsonInput.Load(ThreatsPath);
            if (root["formatVersion"].Integer(1, int.MaxValue) > StoredThreats.FormatVersion)
                throw root["formatVersion"].Error("is that of a later release.");
            return StoredThreats.Read(root);
        }
        catch (InputException error)
        {
            string outcome = SetAside(ThreatsPath);
            warn($"{error.Message} {outcome} Set the threats again.");
            return lost;
        }
    }

    public void Save(ThreatSet threats)
    {
        byte[] document = Json.Object(json =>
        {
            json.WriteNumber("formatVersion", StoredThreats.VersionFor(threats));
            StoredThreats.WriteMembers(json, threats);
        });
        ProtectDamagedFile(ThreatsPath);
        OutputFile.Replace(ThreatsPath, file => file.Write(document));
    }

    /// <summary>A damaged file is set aside, and the zones count as lost, just as threats do.</summary>
    public ZonesInForce LoadZones(Action<string> warn)
    {
        if (!Path.Exists(ZonesPath))
            return Path.Exists(AsidePath(ZonesPath, 1)) ? ZonesInForce.Lost : ZonesInForce.NeverSet;
        try
        {
            return StoredZones.Read(JsonInput.Load(ZonesPath));
        }
        catch (InputException error)
        {
            warn($"{error.Message} {SetAside(ZonesPath)} Set the zones again.");
            return ZonesInForce.Lost;
        }
    }

    public void Save(ZonesInForce zones)
    {
        ProtectDamagedFile(ZonesPath);
        OutputFile.Replace(ZonesPath, file => file.Write(StoredZones.Write(zones)));
    }

    /// <summary>
    /// An empty file, by which the next start knows that a mission was cut short. It is only a courtesy, so it may
    /// fail.
    /// </summary>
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
        int number = 1;
        while (Path.Exists(AsidePath(path, number)))
            number++;
        string aside = AsidePath(path, number);
        try
        {
            Directory.Move(path, aside);
            return $"It is kept as {aside}.";
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            damagedInPlace.Add(path);
            return $"It cannot be set aside: {error.Message}";
        }
    }

    /// <summary>Tries again to set a damaged file aside before it is replaced, and throws if that fails.</summary>
    private void ProtectDamagedFile(string path)
    {
        bool wasDamaged = damagedInPlace.Remove(path);
        if (!wasDamaged || !Path.Exists(path))
            return;
        string outcome = SetAside(path);
        if (damagedInPlace.Contains(path))
            throw new IOException($"{path} is damaged. {outcome}");
    }
}
