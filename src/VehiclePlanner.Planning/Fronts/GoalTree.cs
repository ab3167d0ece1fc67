using System.Runtime.CompilerServices;

namespace VehiclePlanner.Planning;

/// <summary>
/// Dijkstra's search backward from the goal by one cost, ties broken by the other. It grows only as far as asked: a
/// node beyond that has a <see cref="Least"/> above the bound, which is all that a search needs to know of it.
/// </summary>
internal sealed class GoalTree(int nodeCount, int maxDegree)
{
    private const int Outside = -1;
    private const int WorkPerNode = 16;

    // A binary heap of the nodes that are reached but not settled, by Least and then by Other.
    private readonly long[] heapKeys = new long[nodeCount + 1];
    private readonly int[] heapNodes = new int[nodeCount + 1];
    private readonly int[] placeInHeap = new int[nodeCount];
    private readonly int[] improving = new int[maxDegree + 1];
    private int heapSize;
    private CostGraph? reversed;
    private long[] costs = [];
    private long[] otherCosts = [];

    /// <summary>Each node's least cost to go: U or V in the paper.</summary>
    public long[] Least { get; } = new long[nodeCount];

    /// <summary>The other cost along that way: Ṽ or Ũ in the paper.</summary>
    public long[] Other { get; } = new long[nodeCount];

    /// <summary>The next node on that way, or -1 at the goal.</summary>
    public int[] Next { get; } = new int[nodeCount];

    /// <summary>Starts afresh, with the goal alone.</summary>
    public void Reset(CostGraph reversedGraph, long[] arcCosts, long[] otherArcCosts, int goal)
    {
        reversed = reversedGraph;
        costs = arcCosts;
        otherCosts = otherArcCosts;
        Array.Fill(Least, CostGraph.Infinite);
        Array.Fill(placeInHeap, Outside);
        Array.Clear(Other);
        Least[goal] = 0;
        Next[goal] = -1;
        heapSize = 1;
        Place(place: 0, key: 0, goal);
    }

    /// <summary>
    /// Settles every node as near as <paramref name="node"/>, and every one within <paramref name="bound"/>.
    /// </summary>
    /// <returns>False if time ran out.</returns>
    public bool Grow(int node, long bound, Deadline deadline) => Settle(node, bound, deadline, isForAnEnd: false);

    /// <summary>
    /// Settles every node as near as <paramref name="node"/>. With no route there is nothing to trace, so this may use
    /// the time that is kept for tracing too.
    /// </summary>
    /// <returns>False if time ran out.</returns>
    public bool Reach(int node, Deadline deadline) => Settle(node, bound: 0, deadline, isForAnEnd: true);

    private bool Settle(int node, long bound, Deadline deadline, bool isForAnEnd)
    {
        CostGraph graph = reversed!;
        long[] least = Least;
        while (heapSize > 0 && (heapKeys[0] <= least[node] || heapKeys[0] <= bound))
        {
            int nearest = Pop();
            int first = graph.First[nearest];
            int count = graph.End[nearest] - first;
            int work = count + WorkPerNode;
            if (isForAnEnd ? deadline.IsTracingOverAfter(work) : deadline.IsOverAfter(work))
                return false;
            long cost = least[nearest];
            long other = Other[nearest];
            foreach (int arc in PickImproving(first, count, cost))
            {
                long otherByArc = Math.Min(other + otherCosts[arc], CostGraph.Infinite);
                Relax(graph.Head[arc], nearest, cost + costs[arc], otherByArc);
            }
        }

        return true;
    }

    /// <summary>Which arcs improve on their head is unpredictable, so they are picked out without branching.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private ReadOnlySpan<int> PickImproving(int first, int count, long cost)
    {
        ReadOnlySpan<int> heads = reversed!.Head.AsSpan(first, count);
        ReadOnlySpan<long> steps = costs.AsSpan(first, heads.Length);
        long[] least = Least;
        int[] picked = improving;
        int kept = 0;
        for (int arc = 0; arc < heads.Length; arc++)
        {
            picked[kept] = first + arc;
            kept += Unsafe.BitCast<bool, byte>(cost + steps[arc] <= least[heads[arc]]);
        }

        return picked.AsSpan(0, kept);
    }

    private void Relax(int node, int via, long cost, long other)
    {
        if (cost > Least[node] || (cost == Least[node] && other >= Other[node]))
            return;
        Least[node] = cost;
        Other[node] = other;
        Next[node] = via;
        int place = placeInHeap[node];
        if (place == Outside)
        {
            reversed!.PrefetchArcsOf(node);
            place = heapSize;
            heapSize++;
        }

        SiftUp(place, cost, node);
    }

    /// <summary>Sinks the hole to a leaf first, which needs one comparison a level and no branch on it.</summary>
    private int Pop()
    {
        long[] keys = heapKeys;
        int[] nodes = heapNodes;
        int top = nodes[0];
        heapSize--;
        int size = heapSize;
        int hole = 0;
        for (int child = 1; child < size; child = 2 * hole + 1)
        {
            // Step to the right child if it comes first.
            if (keys[child + 1] == keys[child])
                child += Other[nodes[child + 1]] < Other[nodes[child]] ? 1 : 0;
            else
                child += keys[child + 1] < keys[child] ? 1 : 0;
            if (child == size)
                break;
            Place(hole, keys[child], nodes[child]);
            hole = child;
        }

        SiftUp(hole, keys[size], nodes[size]);
        placeInHeap[top] = Outside;
        return top;
    }

    private void SiftUp(int hole, long key, int node)
    {
        while (hole > 0)
        {
            int parent = (hole - 1) >> 1;
            if (heapKeys[parent] < key || (heapKeys[parent] == key && Other[heapNodes[parent]] <= Other[node]))
                break;
            Place(hole, heapKeys[parent], heapNodes[parent]);
            hole = parent;
        }

        Place(hole, key, node);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Place(int place, long key, int node)
    {
        heapKeys[place] = key;
        heapNodes[place] = node;
        placeInHeap[node] = place;
    }
}
