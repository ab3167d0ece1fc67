using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace VehiclePlanner.Planning;

/// <summary>An arc, with what it adds to each cost beyond the least cost to go. Neither is ever negative.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct Detour(long Primary, long Secondary, int Head);

/// <summary>
/// Each node's arcs as detours, worked out when the search first reaches it. Arcs that no route on the front can afford
/// are left out.
/// </summary>
internal sealed class Detours
{
    /// <summary>The most arcs that one call of <see cref="MayImprove"/> judges.</summary>
    public const int BlockSize = 64;

    private const int NotYet = -1;

    // Lengths are shifted right until they fit in this many bits, so that a vector of ints compares several at once.
    private const int CoarseBits = 30;
    private const int AboveAnyCoarseLength = 1 << CoarseBits;

    private readonly Query query;
    private readonly (int First, int Count)[] ranges;

    // For each arc, the length that a label at its tail had to beat when the arc was last tried, in coarse units. Best
    // lengths only fall, so a label that does not beat it cannot gain by the arc, and the head need not be looked up at
    // all.
    private readonly int[] lengthsToBeat;
    private int used;
    private int coarseShift;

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
        used = 0;
        int lengthBits = BitOperations.Log2((ulong)query.SafestRoute.Primary) + 1;
        coarseShift = Math.Max(lengthBits - CoarseBits, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int First, int Count) From(int node)
    {
        if (ranges[node].First == NotYet)
            Compute(node);
        return ranges[node];
    }

    /// <summary>A hint that <see cref="From"/> will soon be asked for this node.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PrefetchFor(int node)
    {
        if (ranges[node].First == NotYet)
            query.Graph.PrefetchArcsOf(node);
    }

    /// <summary>A bit for each arc of a block, set if a label of this length might gain by it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong MayImprove(int first, int end, long length)
    {
        int count = Math.Min(end - first, BlockSize);
        var coarse = new Vector<int>((int)(length >> coarseShift));
        ulong ruledOut = 0;
        for (int lane = 0; lane < count; lane += Vector<int>.Count)
            ruledOut |= SignBits(new Vector<int>(lengthsToBeat, first + lane) - coarse) << lane;
        ulong inBlock = ulong.MaxValue >> (BlockSize - count);
        return ~ruledOut & inBlock;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteLengthToBeat(int arc, long length) => lengthsToBeat[arc] = (int)(length >> coarseShift);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong SignBits(Vector<int> lanes) =>
        Vector<int>.Count switch
        {
            4 => lanes.AsVector128().ExtractMostSignificantBits(),
            8 => lanes.AsVector256().ExtractMostSignificantBits(),
            _ => lanes.AsVector512().ExtractMostSignificantBits(),
        };

    private void Compute(int node)
    {
        CostGraph graph = query.Graph;
        long[] distance = query.Shortest.Least;
        long[] exposure = query.Safest.Least;
        int first = graph.First[node];
        int count = graph.End[node] - first;
        ReadOnlySpan<int> heads = graph.Head.AsSpan(first, count);
        ReadOnlySpan<long> primaries = graph.Primary.AsSpan(first, heads.Length);
        ReadOnlySpan<long> secondaries = graph.Secondary.AsSpan(first, heads.Length);
        long spareDistance = query.SafestRoute.Primary - query.ShortestRoute.Primary;
        long spareExposure = query.Ceiling - query.SafestRoute.Secondary;
        long distanceHere = distance[node];
        long exposureHere = exposure[node];
        Detour[] arcs = Arcs;
        int end = used;
        for (int arc = 0; arc < heads.Length; arc++)
        {
            long primary = primaries[arc] + distance[heads[arc]] - distanceHere;
            long secondary = secondaries[arc] + exposure[heads[arc]] - exposureHere;

            // Every arc is written, and kept only if it is affordable. That avoids an unpredictable branch.
            arcs[end] = new Detour(primary, secondary, heads[arc]);
            end += Unsafe.BitCast<bool, byte>((primary < spareDistance) & (secondary <= spareExposure));
        }

        lengthsToBeat.AsSpan(used..end).Fill(AboveAnyCoarseLength);
        ranges[node] = (used, end - used);
        used = end;
    }
}
