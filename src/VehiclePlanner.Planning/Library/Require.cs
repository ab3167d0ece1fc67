using System.Runtime.CompilerServices;

namespace VehiclePlanner.Planning;

/// <summary>Checks the arguments of the public planners.</summary>
internal static class Require
{
    public static void Within(
        double value,
        double min,
        double max,
        [CallerArgumentExpression(nameof(value))] string name = ""
    )
    {
        bool isWithin = value >= min && value <= max;
        if (!isWithin)
            throw new ArgumentOutOfRangeException(name, value, $"It must be from {min} to {max}.");
    }
}
