using System.Runtime.CompilerServices;

namespace VehiclePlanner.Planning;

/// <summary>
/// A priority queue for costs that never fall below the last one taken. Items wait unsorted in bands that are spaced
/// geometrically, and only the lowest band is sorted, in a heap that is therefore small.
/// </summary>
internal sealed class RisingQueue(int capacity)
{
    // A band is the exponent of a cost as a double and these first bits of its mantissa: 512 bands to each doubling.
    private const int BandBits = 9;
    private const int MantissaBits = 52;
    private const int Bands = 62 << BandBits;
    private const long BitsOfOne = 0x3FF0000000000000;
    private const int None = 0;

    private readonly PriorityQueue<int, Rank> lowest = new(capacity);
    private readonly Entry[] entries = GC.AllocateUninitializedArray<Entry>(capacity + 1);
    private readonly int[] newestInBand = new int[Bands];
    private long origin;
    private int band;
    private int freeEntry;
    private int entriesTouched;

    public int Count { get; private set; }

    /// <param name="leastCost">No cost will be below this.</param>
    public void Clear(long leastCost)
    {
        if (Count > 0)
            Array.Clear(newestInBand);
        lowest.Clear();
        origin = leastCost - 1;
        band = 0;
        freeEntry = None;
        entriesTouched = 0;
        Count = 0;
    }

    /// <summary>There must be room.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int item, Rank rank)
    {
        Count++;
        long bits = BitConverter.DoubleToInt64Bits(rank.Cost - origin);
        int itsBand = (int)((bits - BitsOfOne) >> (MantissaBits - BandBits));
        if (itsBand == band)
        {
            lowest.Enqueue(item, rank);
            return;
        }

        int entry = freeEntry;
        if (entry == None)
        {
            entriesTouched++;
            entry = entriesTouched;
        }
        else
        {
            freeEntry = entries[entry].Next;
        }

        entries[entry] = new Entry(rank, item, Next: newestInBand[itsBand]);
        newestInBand[itsBand] = entry;
    }

    public bool TryTake(out int item, out Rank rank)
    {
        if (lowest.Count == 0 && Count > 0)
            SortNextBand();
        Count = Math.Max(Count - 1, 0);
        return lowest.TryDequeue(out item, out rank);
    }

    private void SortNextBand()
    {
        band += newestInBand.AsSpan(band).IndexOfAnyExcept(None);
        int entry = newestInBand[band];
        newestInBand[band] = None;
        while (entry != None)
        {
            Entry waiting = entries[entry];
            lowest.Enqueue(waiting.Item, waiting.Rank);
            entries[entry].Next = freeEntry;
            freeEntry = entry;
            entry = waiting.Next;
        }
    }

    private record struct Entry(Rank Rank, int Item, int Next);
}
