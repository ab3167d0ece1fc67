using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>The most of some criteria that is allowed, by their names, as people give it.</summary>
internal sealed record CostLimits(IReadOnlyList<(string Name, double Most)> Entries)
{
    public const double MaxLimit = 1e15;

    /// <summary>Null if the section is absent or limits nothing. A limit written as null is none.</summary>
    public static CostLimits? Read(Field? section)
    {
        if (section is null)
            return null;
        if (section.Members().Count > CriteriaGraph.MaxCriteria)
            throw section.Error($"has more than {CriteriaGraph.MaxCriteria} entries.");
        List<(string, double)> entries = [];
        foreach (string name in section.Members().Keys)
        {
            if (section.Optional(name) is { } limit)
                entries.Add((name, limit.Number(0, MaxLimit)));
        }

        return entries.Count > 0 ? new CostLimits(entries) : null;
    }

    /// <summary>A limit for each of these criteria, infinite where there is none.</summary>
    public static double[] None(int criteria) => [.. Enumerable.Repeat(double.PositiveInfinity, criteria)];

    /// <summary>Null if each name is that of a criterion.</summary>
    public string? Complaint(string[] criteria)
    {
        foreach ((string name, _) in Entries)
        {
            if (IndexOf(name, criteria) < 0)
                return $"There is no criterion {UserText.Quote(name)}. There are {string.Join(", ", criteria)}.";
        }

        return null;
    }

    /// <summary>A limit for each criterion, infinite where there is none. There must be no complaint.</summary>
    public double[] InOrderOf(string[] criteria)
    {
        double[] limits = None(criteria.Length);
        foreach ((string name, double most) in Entries)
            limits[IndexOf(name, criteria)] = most;
        return limits;
    }

    private static int IndexOf(string name, string[] criteria) =>
        Array.FindIndex(criteria, criterion => criterion.Equals(name, StringComparison.OrdinalIgnoreCase));
}
