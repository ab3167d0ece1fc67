using System.Numerics;
using System.Runtime.CompilerServices;

namespace VehiclePlanner.Planning;

/// <summary>
/// One level's open nodes, in order of length. The lengths lie in a known range, so each goes straight to one of 4,096
/// buckets, which are short sorted lists, and two words of bits find the first bucket in use.
/// </summary>
internal sealed class OpenNodes(int capacity)
{
    private const int BucketBits = 12;
    private const int None = 0;

    private readonly Entry[] entries = GC.AllocateUninitializedArray<Entry>(capacity + 1);
    private readonly int[] firstInBucket = new int[1 << BucketBits];

    // A bit for each bucket that has entries, and a bit for each word of those that is not zero.
    private readonly ulong[] bucketsInUse = new ulong[64];
    private ulong wordsInUse;

    // A length's bucket is its excess over minLength, shifted right.
    private long minLength;
    private int shift;
    private int used;
    private int steps;

    public bool IsEmpty => wordsInUse == 0;

    /// <summary>Empties it, for lengths from <paramref name="low"/> to <paramref name="high"/>.</summary>
    public void Begin(long low, long high)
    {
        while (!IsEmpty)
            Pop();
        int rangeBits = BitOperations.Log2((ulong)(high - low)) + 1;
        minLength = low;
        shift = Math.Max(rangeBits - BucketBits, 0);
        used = None;
        steps = 0;
    }

    /// <summary>
    /// The steps taken along lists since the last call. They are few unless lengths crowd together, and count as work.
    /// </summary>
    public int TakeSteps()
    {
        int taken = steps;
        steps = 0;
        return taken;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryPush(long length, int node)
    {
        if (used + 1 == entries.Length)
            return false;
        int bucket = (int)((length - minLength) >> shift);
        ref int link = ref firstInBucket[bucket];
        while (link != None && entries[link].Length < length)
        {
            link = ref entries[link].Next;
            steps++;
        }

        used++;
        entries[used] = new Entry
        {
            Length = length,
            Node = node,
            Next = link,
        };
        link = used;
        bucketsInUse[bucket >> 6] |= 1UL << bucket;
        wordsInUse |= 1UL << (bucket >> 6);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Pop()
    {
        int word = BitOperations.TrailingZeroCount(wordsInUse);
        ref ulong bits = ref bucketsInUse[word];
        ref int first = ref firstInBucket[word * 64 + BitOperations.TrailingZeroCount(bits)];
        ref Entry entry = ref entries[first];
        first = entry.Next;

        // x & (x - 1) clears the lowest set bit and x & (x - 0) leaves it, so an emptied bucket is marked without a
        // branch.
        bits &= bits - Unsafe.BitCast<bool, byte>(first == None);
        wordsInUse &= wordsInUse - Unsafe.BitCast<bool, byte>(bits == 0);
        return entry.Node;
    }

    private struct Entry
    {
        public long Length;
        public int Node;
        public int Next;
    }
}
