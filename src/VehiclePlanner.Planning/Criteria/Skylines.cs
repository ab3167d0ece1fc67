using System.Runtime.CompilerServices;

namespace VehiclePlanner.Planning;

/// <summary>
/// Sets of points of which none beats another, each sorted by its first coordinate. They share one pool, where a set
/// that outgrows its room moves to twice as much.
/// </summary>
/// <param name="sets">How many sets there are.</param>
/// <param name="width">The coordinates of a point.</param>
/// <param name="capacity">The coordinates that the pool holds.</param>
internal sealed class Skylines(int sets, int width, int capacity)
{
    private const int FirstRoom = 4;
    private const int Nowhere = 1;

    private readonly long[] pool = GC.AllocateUninitializedArray<long>(Nowhere + 1 + capacity);
    private readonly Shelf[] shelves = new Shelf[sets];
    private int used;

    /// <summary>The points looked at one by one, which count as work.</summary>
    public long Steps { get; private set; }

    public void Clear()
    {
        // An empty set lies at a point that is beyond every other, so searching it needs no special case.
        pool[Nowhere] = long.MaxValue;
        Array.Fill(shelves, new Shelf(First: Nowhere, Count: 0, Room: 0));
        used = Nowhere + 1;
        Steps = 0;
    }

    /// <summary>Whether a point of the set is at most this one in every coordinate.</summary>
    public bool Beats(int set, ReadOnlySpan<long> point)
    {
        if (width == 2)
            return HeightAt(set, point[0]) <= point[1];
        Shelf shelf = shelves[set];
        return AnyBeats(shelf.First, CountUpTo(shelf, point[0], width), point);
    }

    /// <summary>In the plane a set is a staircase. This is the least y of its points that are not beyond x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long HeightAt(int set, long x)
    {
        Shelf shelf = shelves[set];
        int count = CountUpTo(shelf, x, stride: 2);

        // With no such point this reads the number before the set, which the mask then makes too high to matter.
        long allOnesIfNone = (count - 1L) >> 63;
        return (pool[shelf.First + 2 * count - 1] | allOnesIfNone) & long.MaxValue;
    }

    /// <summary>Adds a point that the set does not beat, in place of those that it beats.</summary>
    /// <returns>False if room ran out.</returns>
    public bool TryAdd(int set, ReadOnlySpan<long> point)
    {
        ref Shelf shelf = ref shelves[set];
        int place = CountUpTo(shelf, point[0] - 1, width) * width;
        if (shelf.Count == shelf.Room && !TryGrow(ref shelf))
            return false;
        Span<long> points = pool.AsSpan(shelf.First, shelf.Room * width);
        int end = place;
        for (int at = place; at < shelf.Count * width; at += width)
        {
            if (CostVector.IsWithin(point, points.Slice(at, width)))
                continue;
            if (end < at)
                points.Slice(at, width).CopyTo(points[end..]);
            end += width;
        }

        Steps += shelf.Count;
        points[place..end].CopyTo(points[(place + width)..]);
        point.CopyTo(points[place..]);
        shelf.Count = end / width + 1;
        return true;
    }

    /// <summary>How many points have a first coordinate of at most this, by a binary search without branches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int CountUpTo(Shelf shelf, long coordinate, int stride)
    {
        long[] points = pool;
        int low = 0;
        for (int size = shelf.Count; size > 1; size -= size >> 1)
        {
            int half = size >> 1;
            long allOnesIfAbove = (coordinate - points[shelf.First + (low + half) * stride]) >> 63;
            low += half & ~(int)allOnesIfAbove;
        }

        return low + Unsafe.BitCast<bool, byte>(points[shelf.First + low * stride] <= coordinate);
    }

    private bool AnyBeats(int first, int count, ReadOnlySpan<long> point)
    {
        ReadOnlySpan<long> rest = point[1..];
        for (int index = count - 1; index >= 0; index--)
        {
            if (CostVector.IsWithin(pool.AsSpan(first + index * width + 1, rest.Length), rest))
            {
                Steps += count - index;
                return true;
            }
        }

        Steps += count;
        return false;
    }

    private bool TryGrow(ref Shelf shelf)
    {
        int room = Math.Max(2 * shelf.Room, FirstRoom);
        if ((long)room * width > pool.Length - used)
            return false;
        Array.Copy(pool, shelf.First, pool, used, shelf.Count * width);
        shelf.First = used;
        shelf.Room = room;
        used += room * width;
        return true;
    }

    private record struct Shelf(int First, int Count, int Room);
}
