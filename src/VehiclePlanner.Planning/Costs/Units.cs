using System.Runtime.CompilerServices;

namespace VehiclePlanner.Planning;

/// <summary>Converts a roadmap's costs to and from the integers that the searches use.</summary>
internal static class Units
{
    public const double PerMetre = 1e6;
    public const double PerExposure = 1e9;

    public static long OfDistance(double metres) => Truncate(metres * PerMetre + 0.5);

    /// <summary>Rounded up, so that a route within a limit here is truly within it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long OfExposure(double exposure)
    {
        double units = exposure * PerExposure;
        return units < CostGraph.MaxCost ? Truncate(Math.Ceiling(units)) : CostGraph.Infinite;
    }

    /// <summary>
    /// The most units that still print as no more than the limit, so that an option's own exposure admits it.
    /// </summary>
    public static long OfLimit(double limit, CostOrder order = CostOrder.Usual)
    {
        double unitsPerCost = OfLevels(order);
        double units = limit * unitsPerCost;
        if (double.IsNaN(units) || units >= CostGraph.Infinite)
            return CostGraph.Infinite;
        long nearest = (long)Math.Round(units);
        return nearest / unitsPerCost <= limit ? nearest : nearest - 1;
    }

    /// <summary>Like <see cref="OfLimit"/>, for a place in a list of costs. Further ones count like exposure.</summary>
    public static long OfLimitOn(int criterion, double limit) =>
        OfLimit(limit, criterion == Criterion.Distance ? CostOrder.Swapped : CostOrder.Usual);

    public static double ToCost(long units, int criterion) =>
        criterion == Criterion.Distance ? ToMetres(units) : ToExposure(units);

    /// <summary>Units per metre or per unit of exposure, whichever cost the levels and the limit apply to.</summary>
    public static double OfLevels(CostOrder order) => order == CostOrder.Swapped ? PerMetre : PerExposure;

    public static double ToMetres(long units) => units / PerMetre;

    public static double ToExposure(long units) => units / PerExposure;

    /// <summary>For a number known to fit. A cast would check that, at several times the cost.</summary>
    private static long Truncate(double units) => double.ConvertToIntegerNative<long>(units);
}
