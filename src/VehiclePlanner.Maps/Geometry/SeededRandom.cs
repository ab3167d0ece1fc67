namespace VehiclePlanner.Maps;

/// <summary>
/// SplitMix64. Unlike <see cref="Random"/>, its sequence cannot change with the runtime, so a seed names one roadmap
/// for good.
/// </summary>
internal sealed class SeededRandom(long seed)
{
    private ulong state = (ulong)seed;

    /// <summary>Every bit of the result depends on every bit of the word.</summary>
    public static ulong Scramble(ulong word)
    {
        word = (word ^ (word >> 30)) * 0xBF58476D1CE4E5B9;
        word = (word ^ (word >> 27)) * 0x94D049BB133111EB;
        return word ^ (word >> 31);
    }

    /// <summary>Uniform in [0, 1).</summary>
    public double Next()
    {
        state += 0x9E3779B97F4A7C15;

        // The top 53 bits are all that a double holds.
        return (Scramble(state) >> 11) * (1.0 / (1L << 53));
    }

    public double Between(double low, double high) => low + (high - low) * Next();

    /// <summary>By the Box-Muller transform.</summary>
    public double Gaussian(double sigma)
    {
        double radius = Math.Sqrt(-2 * Math.Log(1 - Next()));
        double angle = Math.Tau * Next();
        return sigma * radius * Math.Cos(angle);
    }
}
