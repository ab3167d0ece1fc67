using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>Joins the ways of a multipolygon, which come in any order and direction, into closed rings.</summary>
internal static class Rings
{
    /// <summary>Finding the nearest loose end takes a look at each, so more than this are each closed by themselves.</summary>
    private const int MaxLooseChains = 200;

    public static List<LatLon[]> Join(List<LatLon[]> ways)
    {
        List<LatLon[]> rings = [];
        List<List<LatLon>> loose = [];
        foreach (List<LatLon> chain in Chains(ways))
        {
            if (chain.Count > 1 && chain[0] == chain[^1])
                rings.Add([.. chain]);
            else
                loose.Add(chain);
        }

        if (loose.Count > MaxLooseChains)
            return [.. rings, .. loose.Select(chain => (LatLon[])[.. chain, chain[0]])];
        while (loose.Count > 0)
            rings.Add(CloseAcrossGaps(loose));
        return rings;
    }

    /// <summary>Joins the ways that share an end.</summary>
    private static IEnumerable<List<LatLon>> Chains(List<LatLon[]> ways)
    {
        var byEnd = new Dictionary<LatLon, Stack<int>>();
        for (int way = 0; way < ways.Count; way++)
        {
            if (ways[way][0] == ways[way][^1])
                continue;
            foreach (LatLon end in (LatLon[])[ways[way][0], ways[way][^1]])
            {
                byEnd.TryAdd(end, new Stack<int>());
                byEnd[end].Push(way);
            }
        }

        bool[] isUsed = new bool[ways.Count];
        void Extend(List<LatLon> chain)
        {
            while (chain[0] != chain[^1] && byEnd[chain[^1]].TryPop(out int way))
            {
                if (isUsed[way])
                    continue;
                isUsed[way] = true;
                chain.AddRange((ways[way][0] == chain[^1] ? ways[way] : Enumerable.Reverse(ways[way])).Skip(1));
            }
        }

        for (int way = 0; way < ways.Count; way++)
        {
            if (isUsed[way])
                continue;
            isUsed[way] = true;
            List<LatLon> chain = [.. ways[way]];
            Extend(chain);
            chain.Reverse();
            Extend(chain);
            yield return chain;
        }
    }

    /// <summary>Takes chains from the list, always going on to the nearest loose end, until its own start is that.</summary>
    private static LatLon[] CloseAcrossGaps(List<List<LatLon>> loose)
    {
        List<LatLon> ring = loose[^1];
        loose.RemoveAt(loose.Count - 1);
        while (loose.Count > 0)
        {
            LatLon end = ring[^1];
            double GapTo(List<LatLon> chain) => Math.Min(Gap(end, chain[0]), Gap(end, chain[^1]));

            List<LatLon> next = loose.MinBy(GapTo) ?? loose[0];
            if (ring.Count > 2 && Gap(end, ring[0]) <= GapTo(next))
                break;
            loose.Remove(next);
            if (Gap(end, next[^1]) < Gap(end, next[0]))
                next.Reverse();
            ring.AddRange(next);
        }

        return [.. ring, ring[0]];
    }

    /// <summary>In degrees of latitude.</summary>
    private static double Gap(LatLon from, LatLon to) =>
        double.Hypot(
            to.Latitude - from.Latitude,
            (to.Longitude - from.Longitude) * Math.Cos(from.Latitude * Angles.Degree)
        );
}
