namespace VehiclePlanner.Planning;

/// <summary>The front of a whole mission, made from those of its legs.</summary>
internal sealed class TourFront
{
    /// <summary>The most front error that all the rounds of summing may add.</summary>
    private const double MaxSummingError = 0.007;

    /// <summary>The most that is added by leaving routes out of the offer, to keep the message small.</summary>
    private const double OfferError = 0.002;

    /// <summary>A narrow front or range is offered more finely, so as to have about this many routes.</summary>
    private const double RoutesOfANarrowFront = 30;

    private const int MinBits = 10;

    // Drives along one leg are summed side by side, so that laps repeat the same sums. Each entry is a visit.
    private readonly int[] order;
    private readonly SummedFront whole;

    public TourFront(IReadOnlyList<Drive> drives, Deadline deadline)
    {
        order = [.. Enumerable.Range(0, drives.Count).GroupBy(visit => drives[visit].Leg).SelectMany(same => same)];
        Dictionary<TourLeg, SummedFront> ofLeg = drives
            .Select(drive => drive.Leg)
            .Distinct()
            .ToDictionary(leg => leg, leg => new SummedFront(leg.Plan.Options));
        SummedFront[] fronts = Array.ConvertAll(order, visit => ofLeg[drives[visit].Leg]);

        int rounds = (int)Math.Ceiling(Math.Log2(fronts.Length));
        int bits = MinBits;
        while (ErrorOf(rounds, bits) > MaxSummingError)
            bits++;
        while (fronts.Length > 1)
            fronts = SumInPairs(fronts, bits, deadline);
        whole = fronts[0];
        Error = (1 + ErrorOf(rounds, bits)) * (1 + OfferError) - 1;
    }

    public bool IsComplete => whole.IsComplete;

    /// <summary>A bound on a complete offer's front error, against all pairings of the legs' routes.</summary>
    public double Error { get; }

    public double LeastExposure => CostsOf(0).Exposure;

    public Costs CostsOf(int sum) =>
        new(whole.Sums[sum].Distance / Units.PerMetre, whole.Sums[sum].Exposure / Units.PerExposure);

    /// <summary>For each visit, which of its leg's options a sum takes.</summary>
    public int[] OptionsOf(int sum)
    {
        int[] inOrder = new int[order.Length];
        whole.Choose(sum, inOrder);
        int[] byVisit = new int[order.Length];
        for (int place = 0; place < order.Length; place++)
            byVisit[order[place]] = inOrder[place];
        return byVisit;
    }

    /// <summary>The sums to offer, by rising exposure: both ends of the range, and enough to stand for the rest.</summary>
    public List<int> Offer(SearchOptions search)
    {
        bool hasLimit = search.Limit < CostGraph.Infinite;
        int last = Array.FindLastIndex(whole.Sums, sum => !hasLimit || sum.Exposure <= search.Limit);
        if (last < 0)
            return [];
        int first = Math.Min(whole.Sums.Count(sum => sum.Exposure < search.From), last);
        double error = Math.Min(OfferError, CostsOf(first).GapTo(CostsOf(last)) / RoutesOfANarrowFront);

        List<int> offered = [first];
        for (int sum = first + 1; sum <= last; sum++)
        {
            if (sum < last && CostsOf(offered[^1]).ErrorFor(CostsOf(sum)) <= error)
                continue;

            // The shortest that still stands for this one stands for the most after it.
            Costs wanted = CostsOf(sum);
            while (sum < last && CostsOf(sum + 1).ErrorFor(wanted) <= error)
                sum++;
            offered.Add(sum);
        }

        return offered;
    }

    private static double ErrorOf(int rounds, int bits) => Math.Pow(1 + Math.ScaleB(1, -bits), rounds) - 1;

    /// <summary>One round. Summing in pairs keeps the rounds few, and each round adds some error.</summary>
    private static SummedFront[] SumInPairs(SummedFront[] fronts, int bits, Deadline deadline)
    {
        List<SummedFront> sums = [];
        for (int place = 0; place + 1 < fronts.Length; place += 2)
        {
            bool isRepeat = place > 0 && fronts[place] == fronts[place - 2] && fronts[place + 1] == fronts[place - 1];
            sums.Add(isRepeat ? sums[^1] : new SummedFront(fronts[place], fronts[place + 1], bits, deadline));
        }

        if (fronts.Length % 2 == 1)
            sums.Add(fronts[^1]);
        return [.. sums];
    }
}
