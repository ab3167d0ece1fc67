namespace VehiclePlanner.Planning;

/// <summary>
/// The front of some legs driven one after another. Every pairing of two smaller fronts is tried, so hollows in them
/// count too. Of the pairings of nearly one distance only the safest is kept, so what is lost is a little distance and
/// never any exposure, and a limit on exposure can be applied afterwards.
/// </summary>
internal sealed class SummedFront
{
    /// <summary>So many points of each front are paired even when time has run out.</summary>
    private const int CoarsePoints = 16;

    private const int MantissaBits = 52;

    private readonly SummedFront? first;
    private readonly SummedFront? second;

    /// <summary>Of one leg.</summary>
    public SummedFront(RouteOption[] options)
    {
        Sum InUnits(RouteOption option) =>
            new(Math.Round(option.Distance * Units.PerMetre), Math.Round(option.Exposure * Units.PerExposure), 0, 0);

        Sums = Array.ConvertAll(options, InUnits);
        Legs = 1;
        IsComplete = true;
    }

    /// <param name="first">Some legs.</param>
    /// <param name="second">Those after them.</param>
    /// <param name="bits">Distances count as one if they differ by less than this many binary places tell.</param>
    /// <param name="deadline">Its tracing phase is used.</param>
    public SummedFront(SummedFront first, SummedFront second, int bits, Deadline deadline)
    {
        this.first = first;
        this.second = second;
        Legs = first.Legs + second.Legs;
        Sum safest = Pair(0, 0);
        Sum shortest = Pair(first.Sums.Length - 1, second.Sums.Length - 1);
        var bands = new Bands(shortest.Distance, safest.Distance, bits);
        foreach (int row in Coarse(first.Sums.Length))
        {
            foreach (int column in Coarse(second.Sums.Length))
                bands.Offer(Pair(row, column));
        }

        int rowsDone = 0;
        for (; rowsDone < first.Sums.Length && !deadline.IsTracingOverAfter(second.Sums.Length); rowsDone++)
        {
            for (int column = 0; column < second.Sums.Length; column++)
                bands.Offer(Pair(rowsDone, column));
        }

        IsComplete = rowsDone == first.Sums.Length && first.IsComplete && second.IsComplete;
        Sums = bands.Unbeaten(shortest);
    }

    /// <summary>By rising exposure.</summary>
    public Sum[] Sums { get; }

    public int Legs { get; }

    /// <summary>False if time ran out before all pairings were tried.</summary>
    public bool IsComplete { get; }

    /// <summary>Writes which option each leg takes for one of the sums.</summary>
    public void Choose(int sum, Span<int> optionOfLeg)
    {
        if (first is null || second is null)
        {
            optionOfLeg[0] = sum;
            return;
        }

        first.Choose(Sums[sum].First, optionOfLeg[..first.Legs]);
        second.Choose(Sums[sum].Second, optionOfLeg[first.Legs..]);
    }

    /// <summary>Evenly spread places in a front, with both of its ends.</summary>
    private static IEnumerable<int> Coarse(int count)
    {
        int points = Math.Min(count, CoarsePoints);
        return Enumerable.Range(0, points).Select(point => point * (count - 1) / Math.Max(points - 1, 1));
    }

    private Sum Pair(int row, int column)
    {
        ref Sum ofFirst = ref first!.Sums[row];
        ref Sum ofSecond = ref second!.Sums[column];
        return new Sum(ofFirst.Distance + ofSecond.Distance, ofFirst.Exposure + ofSecond.Exposure, row, column);
    }

    /// <param name="Distance">In the search's whole <see cref="Units"/>, which add up without rounding.</param>
    /// <param name="Exposure">Likewise.</param>
    /// <param name="First">Its place in the first of the two fronts.</param>
    /// <param name="Second">Its place in the second.</param>
    public readonly record struct Sum(double Distance, double Exposure, int First, int Second);

    /// <summary>The safest sum in each narrow band of distance.</summary>
    private sealed class Bands
    {
        private readonly double scale;
        private readonly int shift;
        private readonly long lowest;
        private readonly Sum[] safest;

        public Bands(double leastDistance, double mostDistance, int bits)
        {
            // One unit more keeps a distance of zero in range.
            scale = 1 / (leastDistance + 1);
            shift = MantissaBits - bits;
            lowest = Key(leastDistance);
            safest = new Sum[Key(mostDistance) - lowest + 1];
            Array.Fill(safest, new Sum(double.PositiveInfinity, double.PositiveInfinity, 0, 0));
        }

        public void Offer(Sum sum)
        {
            ref Sum kept = ref safest[Key(sum.Distance) - lowest];
            if (sum.Exposure < kept.Exposure || (sum.Exposure == kept.Exposure && sum.Distance < kept.Distance))
                kept = sum;
        }

        /// <summary>By rising exposure. The shortest sum is among them, though its band may have a safer one.</summary>
        public Sum[] Unbeaten(Sum shortest)
        {
            List<Sum> unbeaten = [shortest];
            foreach (Sum sum in safest)
            {
                if (sum.Exposure < unbeaten[^1].Exposure)
                    unbeaten.Add(sum);
            }

            unbeaten.Reverse();
            return [.. unbeaten];
        }

        /// <summary>A number's leading bits rise about as its logarithm does, and cost far less.</summary>
        private long Key(double distance) => BitConverter.DoubleToInt64Bits((distance + 1) * scale) >> shift;
    }
}
