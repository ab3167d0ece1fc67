using System.Runtime.CompilerServices;

namespace VehiclePlanner.Planning;

/// <summary>A binary heap that holds each node at most once, by a key and then by a second one.</summary>
internal sealed class NodeHeap(int nodeCount)
{
    private const int Outside = 0;
    private const int Top = 1;

    // The children of a place are at twice that place, and next to it.
    private readonly Entry[] entries = new Entry[nodeCount + 2];
    private readonly int[] places = new int[nodeCount];
    private int size;

    public bool IsEmpty => size == 0;

    public long LeastKey => entries[Top].Key;

    public void Clear()
    {
        foreach (Entry entry in entries.AsSpan(Top, size))
            places[entry.Node] = Outside;
        size = 0;
    }

    /// <summary>Adds a node, or moves it forward. Its keys must not come later than they did.</summary>
    public void Push(int node, long key, long tie)
    {
        int place = places[node];
        if (place == Outside)
        {
            size++;
            place = size;
        }

        SiftUp(place, new Entry(key, tie, node));
    }

    /// <summary>Sinks the hole to a leaf first, which needs one comparison a level and no branch on it.</summary>
    public int Pop()
    {
        Entry[] heap = entries;
        int top = heap[Top].Node;
        int last = size;
        size--;
        int hole = Top;
        for (int child = 2 * hole; child < last; child = 2 * hole)
        {
            child += Unsafe.BitCast<bool, byte>(heap[child + 1].IsBefore(heap[child]));
            heap[hole] = heap[child];
            places[heap[child].Node] = hole;
            hole = child;
        }

        if (hole != last)
            SiftUp(hole, heap[last]);
        places[top] = Outside;
        return top;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SiftUp(int hole, Entry entry)
    {
        Entry[] heap = entries;
        while (hole > Top && entry.IsBefore(heap[hole >> 1]))
        {
            heap[hole] = heap[hole >> 1];
            places[heap[hole].Node] = hole;
            hole >>= 1;
        }

        heap[hole] = entry;
        places[entry.Node] = hole;
    }

    private readonly record struct Entry(long Key, long Tie, int Node)
    {
        /// <summary>Without a branch: a lower tie lets an equal key pass too.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool IsBefore(in Entry other) => Key + ((Tie - other.Tie) >> 63) < other.Key;
    }
}
