namespace VehiclePlanner.Planning;

/// <summary>
/// The paper's δ, as a fraction, so that a cost of a whole number of levels never gains one from rounding.
/// </summary>
internal readonly record struct Quantum(Int128 Numerator, Int128 Denominator)
{
    public double Value => (double)Numerator / (double)Denominator;

    /// <summary>To the nearest millionth, but never zero.</summary>
    public static Quantum Of(double delta)
    {
        var millionths = (Int128)Math.Round(delta * 1e6);
        return new Quantum(Int128.Max(millionths, 1), 1_000_000);
    }

    public int LevelsUp(long cost) => (int)Int128.Min((cost * Denominator + Numerator - 1) / Numerator, int.MaxValue);

    public int LevelsDown(long cost) => (int)Int128.Min(cost * Denominator / Numerator, int.MaxValue);
}
