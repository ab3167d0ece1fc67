using System.Collections.Concurrent;
using VehiclePlanner.Core;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Station;

/// <summary>
/// Works out each vehicle's exposure with the planner's own code, so that the shadows shown are the ones planned with.
/// </summary>
internal sealed class Shading(MessageCache cache)
{
    public const string TopicName = "shading";

    private static readonly Topic[] Inputs = [Topic.Map, Topic.Threats, Topic.Zones];

    private readonly ConcurrentDictionary<string, Site> sites = [];

    /// <summary>Redraws whenever a vehicle's map, threats or zones change, until cancelled.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        long after = 0;
        while (!stop.IsCancellationRequested)
        {
            CachedMessage[] changes = await cache.NewerAsync(after, IsInput, stop);
            if (changes.Length > 0)
                after = changes[^1].Serial;
            foreach (string vehicle in changes.Select(message => message.Vehicle).Distinct())
                Redraw(vehicle);

            // A vehicle that has left the roster has lost its map.
            foreach (string vehicle in sites.Keys.Where(known => cache.Find(known, Topic.Map.Name) is null))
                sites.TryRemove(vehicle, out _);
        }
    }

    /// <summary>What one threat sees. Null if it is not known. Any thread may ask.</summary>
    public byte[]? ViewOf(string vehicle, string threatId) =>
        sites.GetValueOrDefault(vehicle)?.Pictures.ViewOf(threatId);

    private static bool IsInput(CachedMessage message) => Array.Exists(Inputs, topic => topic.Name == message.Topic);

    private static Field Parse(CachedMessage message) => JsonInput.Parse(message.Body, message.Topic);

    private void Redraw(string vehicle)
    {
        CachedMessage? map = cache.Find(vehicle, Topic.Map.Name);
        CachedMessage? threats = cache.Find(vehicle, Topic.Threats.Name);
        if (map is null || threats is null)
            return;
        try
        {
            Site site = Prepare(vehicle, map, threats, cache.Find(vehicle, Topic.Zones.Name));
            sites[vehicle] = site;
            cache.Post(vehicle, TopicName, site.Pictures.Exposure());
        }
        catch (InputException)
        {
            // The map has been cleared, or no vehicle sent these messages. The page does without shading.
            sites.TryRemove(vehicle, out _);
        }
    }

    /// <summary>An unchanged map is not read again, and observers that have not moved on it keep their views.</summary>
    private Site Prepare(string vehicle, CachedMessage mapMessage, CachedMessage threats, CachedMessage? zones)
    {
        Site? earlier = sites.GetValueOrDefault(vehicle);
        SentMap map = earlier?.MapSerial == mapMessage.Serial ? earlier.Map : MapMessage.Read(Parse(mapMessage));
        ExposureSources sources = map.Sources with
        {
            Threats = Threat.ReadAll(Parse(threats)["threats"]),
            Zones = zones is null ? [] : GivenZones.Read(Parse(zones)["zones"]).Place(datum: null).All,
        };
        var exposure = new ExposureField(map.Grid, sources, earlier?.Pictures.Field);
        exposure.Prepare(new Deadline(TimeProvider.System).Start());
        return new Site(mapMessage.Serial, map, new SitePictures(map.Grid, map.Id, exposure));
    }

    private sealed record Site(long MapSerial, SentMap Map, SitePictures Pictures);
}
