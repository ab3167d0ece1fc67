using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// The free ground, flooded from all samples at once, so that each owns the patch nearest to it by way of the ground.
/// </summary>
internal sealed class Patches
{
    // A corner that is claimed holds its sample, and below that the step that reached it, counting from one. Zero there
    // marks the sample's own corner. Only a corner that is free to claim is negative.
    private const int StepBits = 3;
    private const int StepMask = (1 << StepBits) - 1;
    private const int Unclaimed = -1;
    private const int Impassable = int.MaxValue;

    // Two patches touch at many corners, a few rows apart at most, so a small table remembers the latest pairs.
    private const int RememberedPairs = 4096;
    private const int PairsPerSample = 4;

    private readonly FreeSpace space;
    private readonly int[] claims;

    // From a corner to each of the four beside it.
    private readonly int[] steps;

    public Patches(FreeSpace space, int[] sampleCorners, int passableCount)
    {
        this.space = space;
        steps = [1, -1, space.Stride, -space.Stride];
        claims = GC.AllocateUninitializedArray<int>(space.Corners.Length);
        Farthest = [.. sampleCorners];
        MarkPassable();
        Flood(sampleCorners, passableCount);
        Touching = FindTouching();
    }

    /// <summary>The last corner that each sample reached.</summary>
    public int[] Farthest { get; }

    /// <summary>The samples whose patches touch, the lower number first. A pair may be listed more than once.</summary>
    public List<(int A, int B)> Touching { get; }

    public int OwnerOf(int corner) => claims[corner] >> StepBits;

    /// <summary>The flood's own path, back from a corner to that of its sample.</summary>
    public IEnumerable<Point2> PathToSample(int corner)
    {
        for (; (claims[corner] & StepMask) != 0; corner -= steps[(claims[corner] & StepMask) - 1])
            yield return space.PointOf(corner);
        yield return space.PointOf(corner);
    }

    /// <summary>The corners of a row whose neighbour a step back belongs to another patch.</summary>
    /// <param name="start">The row's first corner.</param>
    /// <param name="step">One, or a row's length.</param>
    /// <param name="picked">Room for a row of corners.</param>
    public ReadOnlySpan<int> BordersInRow(int start, int step, Span<int> picked)
    {
        ReadOnlySpan<int> here = claims.AsSpan(start, space.Stride);
        ReadOnlySpan<int> back = claims.AsSpan(start - step, space.Stride);
        int kept = 0;
        for (int x = 0; x < here.Length; x += BorderBits.Width)
        {
            // Visits each set bit, the lowest first.
            for (ulong bits = BorderBits.Of(here[x..], back[x..]); bits != 0; bits &= bits - 1)
            {
                picked[kept] = start + x + BitOperations.TrailingZeroCount(bits);
                kept++;
            }
        }

        return picked[..kept];
    }

    /// <summary>Whether a corner is still free is unpredictable, so it is claimed without branching.</summary>
    /// <returns>The queue's new length.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Claim(ref int held, int claim, int corner, int[] queue, int queued)
    {
        int allOnesIfFree = held >> 31;
        held += allOnesIfFree & (claim - Unclaimed);
        queue[queued] = corner;
        return queued - allOnesIfFree;
    }

    private void MarkPassable()
    {
        ReadOnlySpan<int> squared = space.Corners;
        ReadOnlySpan<Vector<int>> from = MemoryMarshal.Cast<int, Vector<int>>(squared);
        Span<Vector<int>> to = MemoryMarshal.Cast<int, Vector<int>>(claims.AsSpan());
        var needed = new Vector<int>(space.MinSquaredClearance);
        for (int index = 0; index < from.Length; index++)
        {
            Vector<int> isTight = Vector.LessThan(from[index], needed);
            to[index] = Vector.ConditionalSelect(isTight, new Vector<int>(Impassable), new Vector<int>(Unclaimed));
        }

        for (int corner = from.Length * Vector<int>.Count; corner < squared.Length; corner++)
            claims[corner] = squared[corner] < space.MinSquaredClearance ? Impassable : Unclaimed;
    }

    private void Flood(int[] sampleCorners, int passableCount)
    {
        int[] queue = GC.AllocateUninitializedArray<int>(passableCount + 1);
        int queued = 0;
        for (int sample = 0; sample < sampleCorners.Length; sample++)
            queued = Claim(ref claims[sampleCorners[sample]], sample << StepBits, sampleCorners[sample], queue, queued);

        // Each wave moves to the front of the queue, so that most of its memory is never touched.
        while (queued > 0)
        {
            int end = Spread(queue, queued);
            queue.AsSpan(queued..end).CopyTo(queue);
            queued = end - queued;
        }
    }

    /// <summary>Claims the corners beside one wave of the flood, and queues them after it.</summary>
    /// <returns>The queue's new length.</returns>
    private int Spread(int[] queue, int waveLength)
    {
        // Locals stay in registers, where fields would be loaded again after every store.
        int[] held = claims;
        int[] farthest = Farthest;
        int stride = space.Stride;
        int queued = waveLength;
        foreach (int corner in queue.AsSpan(0, waveLength))
        {
            int sample = held[corner] & ~StepMask;
            farthest[sample >> StepBits] = corner;
            queued = Claim(ref held[corner + 1], sample + 1, corner + 1, queue, queued);
            queued = Claim(ref held[corner - 1], sample + 2, corner - 1, queue, queued);
            queued = Claim(ref held[corner + stride], sample + 3, corner + stride, queue, queued);
            queued = Claim(ref held[corner - stride], sample + 4, corner - stride, queue, queued);
        }

        return queued;
    }

    private List<(int, int)> FindTouching()
    {
        int stride = space.Stride;
        List<(int, int)> touching = new(PairsPerSample * Farthest.Length);
        int[] borders = new int[stride];
        long[] remembered = new long[RememberedPairs];
        long[] fresh = new long[stride];
        for (int start = stride; start < claims.Length; start += stride)
        {
            foreach (int step in (ReadOnlySpan<int>)[1, stride])
            {
                foreach (long pair in PickFresh(BordersInRow(start, step, borders), step, remembered, fresh))
                    touching.Add(((int)(pair >> 32), (int)pair));
            }
        }

        return touching;
    }

    /// <summary>
    /// The pairs of samples at these borders that are not remembered, each packed into a word. Which they are, and
    /// which of a pair is the lower, is unpredictable, so both are found without branching.
    /// </summary>
    private ReadOnlySpan<long> PickFresh(ReadOnlySpan<int> borders, int step, long[] remembered, long[] fresh)
    {
        int[] held = claims;
        int kept = 0;
        foreach (int corner in borders)
        {
            int here = held[corner] >> StepBits;
            int back = held[corner - step] >> StepBits;
            int excess = (back - here) & ((back - here) >> 31);
            int lower = here + excess;
            int higher = back - excess;
            long pair = ((long)lower << 32) + higher;
            ref long slot = ref remembered[(lower * 61 + higher) & (RememberedPairs - 1)];
            fresh[kept] = pair;
            kept += Unsafe.BitCast<bool, byte>(slot != pair);
            slot = pair;
        }

        return fresh.AsSpan(0, kept);
    }

    /// <summary>Compares the claims of two runs of corners, a vector at a time.</summary>
    private static class BorderBits
    {
        public const int Width = 64;

        /// <summary>
        /// A bit for each of the first corners, set if two different samples own it and its counterpart.
        /// </summary>
        public static ulong Of(ReadOnlySpan<int> here, ReadOnlySpan<int> back)
        {
            int count = Math.Min(here.Length, Width);
            ReadOnlySpan<Vector128<int>> these = MemoryMarshal.Cast<int, Vector128<int>>(here[..count]);
            ReadOnlySpan<Vector128<int>> those = MemoryMarshal.Cast<int, Vector128<int>>(back[..count]);
            ulong bits = 0;
            for (int index = 0; index < these.Length; index++)
            {
                Vector128<int> a = these[index];
                Vector128<int> b = those[index];
                Vector128<int> differ = Vector128.GreaterThan(a ^ b, Vector128.Create(StepMask));
                Vector128<int> isEitherTight = Vector128.Equals(Vector128.Max(a, b), Vector128.Create(Impassable));
                Vector128<int> isBorder = Vector128.AndNot(differ, isEitherTight | a | b);
                bits |= (ulong)isBorder.ExtractMostSignificantBits() << (index * Vector128<int>.Count);
            }

            for (int x = these.Length * Vector128<int>.Count; x < count; x++)
            {
                bool bothAreOwned = here[x] is >= 0 and < Impassable && back[x] is >= 0 and < Impassable;
                if (bothAreOwned && (here[x] ^ back[x]) > StepMask)
                    bits |= 1UL << x;
            }

            return bits;
        }
    }
}
