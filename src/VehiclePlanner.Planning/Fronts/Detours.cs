using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace VehiclePlanner.Planning;

/// <summary>An arc, with what it adds to each cost beyond the least cost to go. Neither is ever negative.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct Detour(long Primary, long Secondary, int Head);

/// <summary>
/// Each node's arcs as detours, worked out when the search first reaches it. Arcs that no route on the front can afford are left out.
/// </summary>
internal sealed class Detours
{
    /// <summary>The most arcs that one call of <see cref="Hopeful"/> judges.</summary>
    public const int BlockSize = 64;

    private const int NotYet = -1;

    private readonly Query query;
    private readonly (int First, int Count)[] ranges;

    // For each arc, the length that a label at its tail had to beat when the arc was last tried, in coarse units. Best lengths
    // only fall, so a label that does not beat it cannot gain by the arc, and the head need not be looked up at all.
    private readonly int[] lengthsToBeat;
    private int used;
    private int coarseness;

    public Detours(Query query)
    {
        CostGraph graph = query.Graph;
        this.query = query;
        Arcs = GC.AllocateUninitializedArray<Detour>(graph.Head.Length + 1);
        lengthsToBeat = new int[graph.Head.Length + BlockSize];
        ranges = new (int, int)[graph.NodeCount];
    }

    public Detour[] Arcs { get; }

    public void Clear()
    {
        Array.Fill(ranges, (NotYet, 0));
        (used, coarseness) = (0, Math.Max(BitOperations.Log2((ulong)query.SafestRoute.Primary) - 29, 0));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int First, int Count) From(int node)
    {
        if (ranges[node].First == NotYet)
            WorkOut(node);
        return ranges[node];
    }

    /// <summary>A hint that <see cref="From"/> will soon be asked for this node.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Expect(int node)
    {
        if (ranges[node].First == NotYet)
            query.Graph.PrefetchArcsOf(node);
    }

    /// <summary>A bit for each arc of a block, set if a label of this length might gain by it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Hopeful(int first, int end, long length)
    {
        int count = Math.Min(end - first, BlockSize);
        var coarse = new Vector<int>((int)(length >> coarseness));
        ulong hopeless = 0;
        for (int lane = 0; lane < count; lane += Vector<int>.Count)
            hopeless |= SignBits(new Vector<int>(lengthsToBeat, first + lane) - coarse) << lane;
        return ~hopeless & ulong.MaxValue >> BlockSize - count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteLengthToBeat(int arc, long length) => lengthsToBeat[arc] = (int)(length >> coarseness);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong SignBits(Vector<int> lanes) =>
        Vector<int>.Count switch
        {
            4 => lanes.AsVector128().ExtractMostSignificantBits(),
            8 => lanes.AsVector256().ExtractMostSignificantBits(),
            _ => lanes.AsVector512().ExtractMostSignificantBits(),
        };

    private void WorkOut(int node)
    {
        CostGraph graph = query.Graph;
        (long[] distance, long[] exposure, int first, int count) = (
            query.Shortest.Least,
            query.Safest.Least,
            graph.First[node],
            graph.End[node] - graph.First[node]
        );
        ReadOnlySpan<int> heads = graph.Head.AsSpan(first, count);
        ReadOnlySpan<long> primaries = graph.Primary.AsSpan(first, heads.Length);
        ReadOnlySpan<long> secondaries = graph.Secondary.AsSpan(first, heads.Length);
        long spareDistance = query.SafestRoute.Primary - query.ShortestRoute.Primary;
        long spareExposure = query.Ceiling - query.SafestRoute.Secondary;
        (long distanceHere, long exposureHere, Detour[] arcs, int end) = (distance[node], exposure[node], Arcs, used);
        for (int arc = 0; arc < heads.Length; arc++)
        {
            long primary = primaries[arc] + distance[heads[arc]] - distanceHere;
            long secondary = secondaries[arc] + exposure[heads[arc]] - exposureHere;
            arcs[end] = new(primary, secondary, heads[arc]);
            end += Unsafe.BitCast<bool, byte>(primary < spareDistance & secondary <= spareExposure);
        }

        lengthsToBeat.AsSpan(used..end).Fill(1 << 30);
        (ranges[node], used) = ((used, end - used), end);
    }
}
