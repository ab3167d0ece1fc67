namespace VehiclePlanner.Planning;

/// <summary>A binary min-heap of plain integers, of fixed capacity.</summary>
internal sealed class KeyHeap(int capacity)
{
    private readonly long[] keys = GC.AllocateUninitializedArray<long>(capacity + 1);
    private int size;

    public bool IsEmpty => size == 0;

    public void Clear() => size = 0;

    public bool TryPush(long key)
    {
        if (size == capacity)
            return false;
        SiftUp(size++, key);
        return true;
    }

    /// <summary>Sinks the hole to a leaf first, which needs one comparison a level and no branch on it.</summary>
    public long Pop()
    {
        long[] heap = keys;
        int end = --size, hole = 0;
        long top = heap[0], last = heap[end];
        heap[end] = long.MaxValue;
        for (int child = 1; child < end; child = 2 * hole + 1)
        {
            child += heap[child + 1] < heap[child] ? 1 : 0;
            heap[hole] = heap[child];
            hole = child;
        }

        SiftUp(hole, last);
        return top;
    }

    private void SiftUp(int hole, long key)
    {
        long[] heap = keys;
        for (int parent = (hole - 1) >> 1; hole > 0 && heap[parent] > key; hole = parent, parent = (hole - 1) >> 1)
            heap[hole] = heap[parent];
        heap[hole] = key;
    }
}
