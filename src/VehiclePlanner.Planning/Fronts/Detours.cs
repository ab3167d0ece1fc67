using System.Runtime.CompilerServices;

namespace VehiclePlanner.Planning;

/// <summary>An arc, with what it adds to each cost beyond the least cost to go. Neither is ever negative.</summary>
internal readonly record struct Detour(long Primary, long Secondary, int Head);

/// <summary>Each node's arcs as detours, worked out when the search first reaches it. Arcs that no route on the front can afford are left out.</summary>
internal sealed class Detours
{
    private const int NotYet = -1;

    private readonly Query query;
    private readonly Detour[] detours;
    private readonly (int First, int Count)[] ranges;
    private int used;

    public Detours(Query query)
    {
        CostGraph graph = query.Graph;
        this.query = query;
        detours = GC.AllocateUninitializedArray<Detour>(graph.Head.Length + 1);
        ranges = new (int, int)[graph.NodeCount];
        for (int node = 0; node < graph.NodeCount; node++)
            MostAtOneNode = Math.Max(MostAtOneNode, (node + 1 < graph.NodeCount ? graph.First[node + 1] : graph.Head.Length) - graph.First[node]);
    }

    public int MostAtOneNode { get; }

    public void Clear()
    {
        Array.Fill(ranges, (NotYet, 0));
        used = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Detour> From(int node)
    {
        if (ranges[node].First == NotYet)
            WorkOut(node);
        return detours.AsSpan(ranges[node].First, ranges[node].Count);
    }

    private void WorkOut(int node)
    {
        CostGraph graph = query.Graph;
        long[] distance = query.Shortest.Least, exposure = query.Safest.Least;
        long spareDistance = query.SafestRoute.Primary - query.ShortestRoute.Primary, spareExposure = query.Ceiling - query.SafestRoute.Secondary;
        int end = used;
        for (int arc = graph.First[node]; arc < graph.End[node]; arc++)
        {
            int head = graph.Head[arc];
            long primary = graph.Primary[arc] + distance[head] - distance[node], secondary = graph.Secondary[arc] + exposure[head] - exposure[node];
            detours[end] = new(primary, secondary, head);
            end += primary < spareDistance & secondary <= spareExposure ? 1 : 0;
        }

        (ranges[node], used) = ((used, end - used), end);
    }
}
