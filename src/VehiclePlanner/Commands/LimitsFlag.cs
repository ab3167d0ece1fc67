using System.CommandLine;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>The flag <c>--limits</c> of <c>plan</c> and <c>send</c>.</summary>
internal static class LimitsFlag
{
    public const string Name = "--limits";

    public static Func<ParseResult, CostLimits?> AddByName(Verb verb)
    {
        Func<ParseResult, Field?> flag = verb.Flag(
            Name,
            "NAME=B,...",
            "The most of each named criterion, such as climb=20,distance=900."
        );
        return parsed => flag(parsed) is { } typed ? ByName(typed) : null;
    }

    public static bool HasNames(Field typed) => typed.Text().Contains('=');

    /// <summary>A limit for each criterion, infinite where there is none. Bare numbers start at the exposure.</summary>
    public static double[] Read(Field typed, string[] criteria)
    {
        CostLimits? limits = HasNames(typed) ? ByName(typed) : InOrder(typed, criteria);
        if (limits?.Complaint(criteria) is { } complaint)
            throw new InputException($"{Name}: {complaint}");
        return limits?.InOrderOf(criteria) ?? CostLimits.None(criteria.Length);
    }

    private static CostLimits? ByName(Field typed)
    {
        var section = Field.Section(typed.Place, Name);
        foreach (string part in Parts(typed))
        {
            int sign = part.LastIndexOf('=');
            if (sign <= 0)
                throw typed.Error($"has {UserText.Quote(part)}, which is not NAME=B, such as climb=20.");
            Add(section, part[..sign].Trim(), part[(sign + 1)..].Trim());
        }

        return CostLimits.Read(section);
    }

    private static CostLimits? InOrder(Field typed, string[] criteria)
    {
        string[] parts = Parts(typed);
        string[] names = criteria[Criterion.Exposure..];
        if (parts.Length > names.Length)
            throw typed.Error($"has {parts.Length} limits, but they are of {string.Join(", ", names)} only.");
        var section = Field.Section(typed.Place, Name);
        for (int index = 0; index < parts.Length; index++)
            Add(section, names[index], parts[index].Length == 0 ? "none" : parts[index]);
        return CostLimits.Read(section);
    }

    private static string[] Parts(Field typed) => typed.Text().Split(',', StringSplitOptions.TrimEntries);

    private static void Add(Field section, string name, string limit) =>
        section.Add(name, Field.Scalar(section.Place, $"{Name} {name}", limit is "none" or "inf" ? null : limit));
}
