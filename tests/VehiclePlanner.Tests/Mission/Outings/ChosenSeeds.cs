using System.Globalization;

namespace VehiclePlanner.Tests;

/// <summary>PLANNER_MISSION_SEED, which is a list of seeds and ranges such as <c>7,20-30</c>.</summary>
internal static class ChosenSeeds
{
    /// <summary>Those chosen, or else so many from 1 up.</summary>
    public static int[] OrFirst(int count)
    {
        string chosen = Environment.GetEnvironmentVariable("PLANNER_MISSION_SEED") ?? $"1-{count}";
        return [.. chosen.Split(',').SelectMany(Expand)];
    }

    private static IEnumerable<int> Expand(string range)
    {
        int[] ends = Array.ConvertAll(range.Split('-'), end => int.Parse(end, CultureInfo.InvariantCulture));
        return Enumerable.Range(ends[0], ends[^1] - ends[0] + 1);
    }
}
