namespace VehiclePlanner;

/// <summary>Maps some values to pixels, with a little room around them.</summary>
internal sealed class Axis
{
    /// <summary>Values that span a smaller ratio than this are drawn on a linear scale.</summary>
    private const double MinLogarithmicRatio = 5;

    /// <summary>A logarithmic axis that is longer than this has ticks only at the powers of ten.</summary>
    private const double MaxSubdividedDecades = 2.5;

    private const int MaxLinearIntervals = 7;
    private const int MaxDecades = 24;

    // The ends of the axis, as logarithms if it is logarithmic.
    private readonly double low;
    private readonly double high;

    private readonly double startPixel;
    private readonly double endPixel;

    /// <param name="values">What must fit on it.</param>
    /// <param name="start">The pixel of its low end.</param>
    /// <param name="end">The pixel of its high end.</param>
    /// <param name="logarithmic">Whether to use a logarithmic scale, if the values suit one.</param>
    /// <param name="room">The margin at each end, as a share of the values' span.</param>
    public Axis(double[] values, double start, double end, bool logarithmic = false, double room = 0.05)
    {
        startPixel = start;
        endPixel = end;
        IsLogarithmic = logarithmic && values.Min() > 0 && values.Max() > MinLogarithmicRatio * values.Min();
        double min = Scaled(values.Min());
        double max = Scaled(values.Max());
        double margin = max > min ? room * (max - min) : Math.Max(0.1 * Math.Abs(max), 1);
        low = min - margin;
        high = max + margin;
    }

    public bool IsLogarithmic { get; }

    /// <summary>The pixel of a value.</summary>
    public double At(double value) => double.Lerp(startPixel, endPixel, (Scaled(value) - low) / (high - low));

    public IEnumerable<double> Ticks()
    {
        IEnumerable<double> candidates = IsLogarithmic ? LogarithmicTicks() : LinearTicks();
        return candidates.Where(tick => Scaled(tick) >= low && Scaled(tick) <= high);
    }

    /// <summary>Multiples of the powers of ten, in rising order.</summary>
    private static IEnumerable<double> RoundNumbers(int firstPower, double[] multiples)
    {
        for (int decade = 0; decade < MaxDecades; decade++)
        {
            foreach (double multiple in multiples)
                yield return multiple * Math.Pow(10, firstPower + decade);
        }
    }

    private IEnumerable<double> LogarithmicTicks()
    {
        double[] multiples = high - low > MaxSubdividedDecades ? [1] : [1, 2, 5];
        return RoundNumbers((int)Math.Floor(low), multiples);
    }

    private IEnumerable<double> LinearTicks()
    {
        double minStep = (high - low) / MaxLinearIntervals;
        int power = (int)Math.Floor(Math.Log10(minStep));
        double step = RoundNumbers(power, [1, 2, 5]).First(candidate => candidate >= minStep);
        double first = Math.Ceiling(low / step);

        // Adding zero turns a negative zero, which would be printed with its sign, into zero.
        for (int index = 0; index <= MaxLinearIntervals + 1; index++)
            yield return (first + index) * step + 0.0;
    }

    private double Scaled(double value) => IsLogarithmic ? Math.Log10(value) : value;
}
