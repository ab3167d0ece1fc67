using System.Runtime.CompilerServices;

namespace VehiclePlanner.Planning;

/// <summary>Where a label's own route is, and how it came there: by an arc from a step that is settled.</summary>
internal readonly record struct Arrival(int Node, int Arc, int Previous);

/// <summary>A label, which stands for a bundle of partial routes to one node.</summary>
internal struct Bundle<T>
    where T : unmanaged, IPackedCosts<T>
{
    /// <summary>The true costs of the one route that is kept.</summary>
    public T Costs;

    /// <summary>The most that route may cost: no more than the floor with the error added.</summary>
    public T Roof;

    /// <summary>No route of the bundle is below this in any cost.</summary>
    public T Floor;
}

/// <summary>The labels that wait to be settled, by the lead cost of their floors.</summary>
internal sealed class OpenLabels<T>(int nodeCount, int criteria, int capacity)
    where T : unmanaged, IPackedCosts<T>
{
    private const int None = -1;

    private readonly Slot[] slots = GC.AllocateUninitializedArray<Slot>(capacity);
    private readonly int[] newestAt = new int[nodeCount];
    private readonly RisingQueue queue = new(capacity);

    // What a unit of each cost counts for, when either of two routes could be kept.
    private readonly double[] weights = new double[criteria];
    private int slotsTouched;
    private int freeSlot;
    private int maxPartners;

    /// <summary>The labels looked at for a merge, which count as work.</summary>
    public long Steps { get; private set; }

    /// <param name="partners">The most labels that a new one is compared with.</param>
    /// <param name="leastCosts">The floor of the label at the start.</param>
    public void Clear(int partners, ReadOnlySpan<long> leastCosts)
    {
        maxPartners = partners;
        for (int criterion = 0; criterion < criteria; criterion++)
            weights[criterion] = 1 / (leastCosts[criterion] + 1.0);
        Array.Fill(newestAt, None);
        queue.Clear(leastCosts[0]);
        slotsTouched = 0;
        freeSlot = None;
        Steps = 0;
    }

    /// <summary>Merges a label with one at its node if either's route can stand for both, or else adds it.</summary>
    /// <returns>False if room ran out.</returns>
    public bool TryAdd(Arrival arrival, ref Bundle<T> added)
    {
        if (queue.Count == capacity)
            return false;
        int label = newestAt[arrival.Node];
        for (int tried = 0; label != None && tried < maxPartners; tried++)
        {
            Steps++;
            ref Slot slot = ref slots[label];
            bool oldServes = PackedCosts.IsWithin(slot.Bundle.Costs, added.Roof);
            bool newServes = PackedCosts.IsWithin(added.Costs, slot.Bundle.Roof);
            if (oldServes || newServes)
            {
                if (newServes && (!oldServes || IsCheaper(ref added.Costs, ref slot.Bundle.Costs)))
                {
                    slot.Bundle.Costs = added.Costs;
                    slot.Arrival = arrival;
                }

                Lower(label, ref slot.Bundle, ref added);
                return true;
            }

            label = slot.Older;
        }

        queue.Add(Link(arrival, added), RankOf(ref added.Floor));
        return true;
    }

    public bool TryTake(out Arrival arrival, ref Bundle<T> taken)
    {
        while (queue.TryTake(out int label, out Rank rank))
        {
            // A merge that lowers a label's lead cost queues it again, and leaves its old place behind.
            ref Slot slot = ref slots[label];
            if (!slot.IsOpen || LeadOf(ref slot.Bundle) != rank.Cost)
                continue;
            arrival = slot.Arrival;
            taken = slot.Bundle;
            Unlink(label);
            return true;
        }

        arrival = default;
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long LeadOf(ref Bundle<T> bundle) => PackedCosts.AsRow(ref bundle.Floor)[0];

    /// <summary>Of labels with the same lead cost, one that beats another comes before it.</summary>
    private static Rank RankOf(ref T floor)
    {
        ReadOnlySpan<long> costs = PackedCosts.AsRow(ref floor);
        long others = 0;
        foreach (long cost in costs[1..])
            others = Math.Min(others + cost, CostGraph.Infinite);
        return new Rank(costs[0], others);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Lower(int label, ref Bundle<T> bundle, ref Bundle<T> other)
    {
        bool comesSooner = LeadOf(ref other) < LeadOf(ref bundle);
        bundle.Floor = T.Min(bundle.Floor, other.Floor);
        bundle.Roof = T.Min(bundle.Roof, other.Roof);
        if (comesSooner)
            queue.Add(label, RankOf(ref bundle.Floor));
    }

    /// <summary>The cheaper route leaves more room for later merges.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsCheaper(ref T costs, ref T otherCosts)
    {
        ReadOnlySpan<long> row = PackedCosts.AsRow(ref costs);
        ReadOnlySpan<long> otherRow = PackedCosts.AsRow(ref otherCosts);
        double gain = 0;
        for (int criterion = 0; criterion < weights.Length; criterion++)
            gain += (otherRow[criterion] - row[criterion]) * weights[criterion];
        return gain > 0;
    }

    /// <summary>A slot is free, since each label has a place in the queue and the queue is not full.</summary>
    private int Link(Arrival arrival, in Bundle<T> bundle)
    {
        int label = freeSlot;
        if (label == None)
        {
            label = slotsTouched;
            slotsTouched++;
        }
        else
        {
            freeSlot = slots[label].Older;
        }

        ref Slot slot = ref slots[label];
        slot.Bundle = bundle;
        slot.Arrival = arrival;
        slot.Older = newestAt[arrival.Node];
        slot.Newer = None;
        slot.IsOpen = true;
        if (slot.Older != None)
            slots[slot.Older].Newer = label;
        newestAt[arrival.Node] = label;
        return label;
    }

    private void Unlink(int label)
    {
        ref Slot slot = ref slots[label];
        if (slot.Older != None)
            slots[slot.Older].Newer = slot.Newer;
        if (slot.Newer != None)
            slots[slot.Newer].Older = slot.Older;
        else
            newestAt[slot.Arrival.Node] = slot.Older;
        slot.IsOpen = false;
        slot.Older = freeSlot;
        freeSlot = label;
    }

    private struct Slot
    {
        // These chain the labels at one node. Older also chains the free slots.
        public int Older;
        public int Newer;
        public Arrival Arrival;
        public bool IsOpen;
        public Bundle<T> Bundle;
    }
}
