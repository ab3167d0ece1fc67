using System.Runtime.CompilerServices;

namespace VehiclePlanner.Planning;

/// <summary>
/// The bundles that wait to be settled, by least secondary cost and then least primary cost. Those at one node are a
/// list in that order, in which none dominates another, and are merged where the error allows.
/// </summary>
internal sealed class OpenBundles(int nodeCount, int capacity)
{
    private const int None = 0;

    // Against exposure, in choosing a route to keep. It changes only the speed, and was best on roadmaps.
    private const double WeightOfLength = 0.6;

    private readonly Entry[] pool = GC.AllocateUninitializedArray<Entry>(capacity + 1);
    private readonly int[] firstAt = new int[nodeCount];
    private readonly NodeHeap queue = new(nodeCount);
    private int firstFree;
    private int touched;
    private int steps;

    // By what fraction a kept route may cost more than the least of its bundle.
    private double primaryError;
    private double secondaryError;

    public bool IsEmpty => queue.IsEmpty;

    /// <summary>Of the bundle that is next.</summary>
    public long LeastSecondary => queue.LeastKey;

    public void Begin(double allowedPrimaryError, double allowedSecondaryError)
    {
        primaryError = allowedPrimaryError;
        secondaryError = allowedSecondaryError;
        Array.Clear(firstAt);
        queue.Clear();
        firstFree = None;
        touched = 0;
        steps = 0;
    }

    /// <summary>The steps taken along lists since the last call, which count as work.</summary>
    public int TakeSteps()
    {
        int taken = steps;
        steps = 0;
        return taken;
    }

    /// <returns>False if room ran out.</returns>
    public bool TryAdd(in Bundle bundle)
    {
        Entry[] entries = pool;
        int node = bundle.Node;
        ref int link = ref firstAt[node];
        int before = None;
        while (link != None && entries[link].Bundle.LeastSecondary <= bundle.LeastSecondary)
        {
            before = link;
            if (entries[before].Bundle.LeastPrimary <= bundle.LeastPrimary)
                return true;
            link = ref entries[before].Next;
            steps++;
        }

        int place = before;
        if (before == None || !TryMerge(ref entries[before].Bundle, bundle))
        {
            place = Allocate();
            if (place == None)
                return false;
            entries[place].Bundle = bundle;
            entries[place].Next = link;
            link = place;
        }

        ref Entry added = ref entries[place];
        while (added.Next != None)
        {
            int after = added.Next;
            ref readonly Bundle later = ref entries[after].Bundle;
            if (later.LeastPrimary < added.Bundle.LeastPrimary && !TryMerge(ref added.Bundle, later))
                break;
            added.Next = entries[after].Next;
            Free(after);
        }

        if (place == firstAt[node])
            queue.Push(node, added.Bundle.LeastSecondary, added.Bundle.LeastPrimary);
        return true;
    }

    public Bundle Pop()
    {
        int node = queue.Pop();
        int first = firstAt[node];
        int second = pool[first].Next;
        Free(first);
        firstAt[node] = second;
        if (second != None)
            queue.Push(node, pool[second].Bundle.LeastSecondary, pool[second].Bundle.LeastPrimary);
        return pool[first].Bundle;
    }

    /// <summary>
    /// Takes a shorter bundle into a safer one, if either's route is near enough to the least costs of both.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryMerge(ref Bundle safer, in Bundle shorter)
    {
        long leastPrimary = shorter.LeastPrimary;
        long leastSecondary = safer.LeastSecondary;
        long mostPrimary = leastPrimary + ErrorBounds.Allowance(leastPrimary, primaryError);
        long mostSecondary = leastSecondary + ErrorBounds.Allowance(leastSecondary, secondaryError);

        // Each route is near enough already in the cost where its own bundle has the least.
        bool saferFits = safer.Primary <= mostPrimary;
        bool shorterFits = shorter.Secondary <= mostSecondary;
        if (!(saferFits | shorterFits))
            return false;
        safer.LeastPrimary = leastPrimary;

        // If both fit, the one that is nearer in all leaves more room for the next merger.
        double lengthSaved = (double)(safer.Primary - shorter.Primary) * leastSecondary;
        double exposureAdded = (double)(shorter.Secondary - safer.Secondary) * leastPrimary;
        if (!saferFits | (shorterFits & (exposureAdded < WeightOfLength * lengthSaved)))
        {
            safer.Primary = shorter.Primary;
            safer.Secondary = shorter.Secondary;
            safer.Previous = shorter.Previous;
        }

        return true;
    }

    private int Allocate()
    {
        int place = firstFree;
        if (place != None)
        {
            firstFree = pool[place].Next;
            return place;
        }

        if (touched + 1 == pool.Length)
            return None;
        touched++;
        return touched;
    }

    private void Free(int place)
    {
        pool[place].Next = firstFree;
        firstFree = place;
    }

    private struct Entry
    {
        public Bundle Bundle;

        /// <summary>The next entry at its node, or the next free one.</summary>
        public int Next;
    }
}
