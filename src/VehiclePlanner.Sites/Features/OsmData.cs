using System.Runtime.InteropServices;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>Gathers OpenStreetMap's nodes, ways and relations in any order, and then joins them into features.</summary>
internal sealed class OsmData(string path)
{
    private readonly List<long> nodeIds = [];
    private readonly List<LatLon> nodePlaces = [];
    private readonly Dictionary<long, long[]> ways = [];
    private readonly List<(Meaning Meaning, long[] Nodes)> taggedWays = [];
    private readonly List<(Meaning Meaning, Member[] Members)> areas = [];
    private readonly List<Feature> features = [];
    private readonly Tally nodeTally = new(path, "nodes", SiteLimits.Points);
    private readonly Tally elementTally = new(path, "ways and relations", SiteLimits.Features);
    private readonly Tally joinedTally = new(path, "points in lines and outlines", SiteLimits.Points);
    private GeoBox? bounds;
    private int incomplete;

    /// <summary>A reader counts each node of a way, and each member of a relation, before it keeps it.</summary>
    public Tally References { get; } = new(path, "members of ways and relations", SiteLimits.Points);

    public void AddBounds(double south, double west, double north, double east)
    {
        if (!IsOnEarth(south, west) || !IsOnEarth(north, east) || south > north)
            throw new InputException($"{path}: its bounds are not on the Earth.");
        var box = new GeoBox(south, west, north, east < west ? east + 360 : east);
        bounds = bounds?.Union(box) ?? box;
    }

    public void AddNode(long id, double latitude, double longitude, TagTable? tags)
    {
        if (!IsOnEarth(latitude, longitude))
            throw new InputException($"{path}: node {id} is not on the Earth.");
        nodeTally.Add();
        var place = new LatLon(latitude, longitude);
        nodeIds.Add(id);
        nodePlaces.Add(place);
        if (tags?.OfPoint() is not { } meaning)
            return;
        elementTally.Add();
        features.Add(Feature.OfLine(meaning, [place]));
    }

    public void AddWay(long id, long[] nodes, TagTable? tags)
    {
        elementTally.Add();
        if (nodes.Length == 0)
            return;
        ways[id] = nodes;
        if (tags?.OfWay() is { } meaning)
            taggedWays.Add((meaning, nodes));
    }

    public void AddRelation(Member[] members, TagTable tags)
    {
        elementTally.Add();
        if (tags.IsMultipolygon && tags.OfWay() is { } meaning)
            areas.Add((meaning, members));
    }

    public FeatureFile Finish(Action<string> warn)
    {
        if (nodeIds.Count == 0 && (ways.Count > 0 || bounds is null))
            throw new InputException($"{path}: there are no nodes in it, so nothing has a place.");
        CollectionsMarshal.AsSpan(nodeIds).Sort(CollectionsMarshal.AsSpan(nodePlaces));
        foreach ((Meaning meaning, long[] nodes) in taggedWays)
            JoinWay(meaning, nodes);
        foreach ((Meaning meaning, Member[] members) in areas)
            JoinArea(meaning, members);
        if (incomplete > 0)
            warn(
                $"{path}: {incomplete} buildings, waters or barriers name nodes or ways that the file lacks. Lines stop "
                    + "there, and outlines are closed straight across. Check them in the picture, near the edges."
            );
        return new FeatureFile(path, features, nodePlaces, bounds) { IsExtract = true, IsFromOpenStreetMap = true };
    }

    private static bool IsOnEarth(double latitude, double longitude) =>
        Math.Abs(latitude) <= 90 && Math.Abs(longitude) <= 180;

    private void JoinWay(Meaning meaning, long[] nodes)
    {
        List<LatLon[]> runs = Runs(nodes);
        bool isWhole = runs.Sum(run => run.Length) == nodes.Length;
        if (!isWhole)
            incomplete++;
        if (!isWhole && runs.Count > 0 && meaning.IsArea && nodes[0] == nodes[^1])
            features.Add(Feature.OfLine(meaning, [.. runs.SelectMany(run => run), runs[0][0]]));
        else
            features.AddRange(runs.Select(run => Feature.OfLine(meaning, run)));
    }

    private void JoinArea(Meaning meaning, Member[] members)
    {
        List<LatLon[]> outer = [];
        List<LatLon[]> inner = [];
        bool isWhole = true;
        foreach (Member member in members.DistinctBy(member => member.Way))
        {
            long[] nodes = ways.GetValueOrDefault(member.Way, []);
            List<LatLon[]> runs = Runs(nodes);
            isWhole &= runs is [LatLon[] only] && only.Length == nodes.Length;
            (member.IsInner ? inner : outer).AddRange(runs);
        }

        if (!isWhole)
            incomplete++;

        // With no outer ring, the holes would be taken for the area.
        if (meaning.IsArea && outer.Count > 0)
            features.Add(new Feature(meaning, [.. Rings.Join(outer), .. Rings.Join(inner)], IsFilled: true));
        else
            features.Add(new Feature(meaning, [.. outer, .. inner], IsFilled: false));
    }

    /// <summary>The stretches of a way between the nodes that are missing.</summary>
    private List<LatLon[]> Runs(long[] nodes)
    {
        joinedTally.Add(nodes.Length);
        List<LatLon[]> runs = [];
        List<LatLon> run = [];
        for (int position = 0; position <= nodes.Length; position++)
        {
            int index = position < nodes.Length ? nodeIds.BinarySearch(nodes[position]) : -1;
            if (index >= 0)
            {
                run.Add(nodePlaces[index]);
            }
            else if (run.Count > 0)
            {
                runs.Add([.. run]);
                run.Clear();
            }
        }

        return runs;
    }

    public readonly record struct Member(long Way, bool IsInner);
}
