using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>About how many bytes the parts of a front take as JSON.</summary>
internal static class MessageSize
{
    /// <summary>An option's names and costs, without its route.</summary>
    public const int OfOption = 56;

    /// <summary>Polished routes share few points, so most of their waypoints' numbers are in the thousands.</summary>
    public const int OfPolishedIndex = 5;

    private const int MostDecimals = 6;
    private const double MicrometresPerMetre = 1e6;

    /// <summary>Two brackets, two commas and two decimal points.</summary>
    private const int Punctuation = 6;

    public static int OfPoint(Point2 point) => Punctuation + Digits(point.X) + Digits(point.Y);

    /// <summary>A waypoint's number in a route, with its comma.</summary>
    public static int OfIndex(int index) => WholeDigits(index) + 1;

    private static int Digits(double metres)
    {
        int decimals = MostDecimals;
        for (long rest = (long)Math.Round(metres * MicrometresPerMetre); decimals > 0 && rest % 10 == 0; rest /= 10)
            decimals--;
        return WholeDigits(metres) + decimals;
    }

    private static int WholeDigits(double number)
    {
        int digits = number < 0 ? 2 : 1;
        for (double bound = 10; bound <= Math.Abs(number); bound *= 10)
            digits++;
        return digits;
    }
}
