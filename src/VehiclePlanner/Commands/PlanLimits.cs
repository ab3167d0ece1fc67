using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>What <c>plan --limits</c> asks for.</summary>
/// <param name="ByCriterion">Infinite where there is none. Null without the flag.</param>
/// <param name="IsShortestOnly">As for <c>front</c>, a bare number for each later cost asks for one route.</param>
internal sealed record PlanLimits(double[]? ByCriterion, bool IsShortestOnly)
{
    public static PlanLimits Read(Field? typed, IReadOnlyList<Criterion> further)
    {
        if (typed is null)
            return new PlanLimits(ByCriterion: null, IsShortestOnly: false);
        double[] limits = LimitsFlag.Read(typed, Criterion.NamesWith(further));
        bool isEachLimited = limits[Criterion.Exposure..].All(double.IsFinite);
        return new PlanLimits(limits, isEachLimited && !LimitsFlag.HasNames(typed));
    }

    public PlanRequest Bind(PlanRequest request)
    {
        if (ByCriterion is not { } limits)
            return request;
        long ofExposure = Math.Min(request.Search.Limit, Units.OfLimit(limits[Criterion.Exposure]));
        return request with
        {
            Limits = limits,
            Search = request.Search with { Limit = ofExposure },
            PolishScope = IsShortestOnly ? PolishScope.Shortest : request.PolishScope,
        };
    }

    /// <summary>The search by two costs gives a whole front, even if only its end is wanted.</summary>
    public Plan Trim(Plan plan) =>
        IsShortestOnly && plan.Options.Length > 1 ? plan with { Options = [plan.Options[plan.Shortest]] } : plan;
}
