using System.Buffers.Text;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Core;

/// <summary>
/// Writes a rounded point as <c>[x,y]</c> by way of whole numbers. The text is what the JSON writer gives, in a fraction
/// of the time, which counts against a front's budget.
/// </summary>
internal static class PointText
{
    public const int MaxBytes = 48;

    // The JSON writer gives an exponent to a smaller number, and may give other digits to one with more than 15.
    private const double MinPlainValue = 1e-4;
    private const double MaxUnits = 1e15;

    private static ReadOnlySpan<double> UnitsPerOne => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6];

    /// <returns>False if the point is one for the JSON writer.</returns>
    public static bool TryFormat(Point2 point, int decimals, Span<byte> text, out int length)
    {
        text[0] = (byte)'[';
        length = 1;
        if (decimals >= UnitsPerOne.Length || !TryAppend(point.X, decimals, text, ref length))
            return false;
        text[length] = (byte)',';
        length++;
        if (!TryAppend(point.Y, decimals, text, ref length))
            return false;
        text[length] = (byte)']';
        length++;
        return true;
    }

    private static bool TryAppend(double value, int decimals, Span<byte> text, ref int length)
    {
        double units = Math.Round(value * UnitsPerOne[decimals]);
        bool isPlain = Math.Abs(value) >= MinPlainValue && Math.Abs(units) < MaxUnits;
        if (!isPlain)
            return false;
        if (units < 0)
        {
            text[length] = (byte)'-';
            length++;
        }

        long scale = (long)UnitsPerOne[decimals];
        (long whole, long fraction) = Math.DivRem((long)Math.Abs(units), scale);
        Utf8Formatter.TryFormat(whole, text[length..], out int written);
        length += written;
        if (fraction == 0)
            return true;

        // A leading 1 keeps the fraction's leading zeros, and then gives its place to the point.
        Utf8Formatter.TryFormat(scale + fraction, text[length..], out written);
        text[length] = (byte)'.';
        length += written;
        while (text[length - 1] == '0')
            length--;
        return true;
    }
}
