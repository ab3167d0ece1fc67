using System.Globalization;

namespace VehiclePlanner.Tests;

/// <summary>Damages good input in seeded ways. PLANNER_FUZZ=N makes every fuzz test N times as long.</summary>
internal sealed class Mutator(int seed)
{
    private static readonly int LengthFactor = int.Parse(
        Environment.GetEnvironmentVariable("PLANNER_FUZZ") ?? "1",
        CultureInfo.InvariantCulture
    );

    private static readonly byte[][] Words =
    [
        .. """
            0 -1 -0 1e-320 1e308 1e999 NaN inf 255 65536 2147483647 4294967296 99999999999999999999
            FFFFFFFF 7F800000 1,5 . - null [] {} "" \ud800 &a *a
            """.Split(' ', '\n').Select(Encoding.UTF8.GetBytes),
    ];

    private static readonly byte[][] Bytes =
    [
        [0],
        [0xFF],
        [2],
        [3],
        [10],
        [13],
        [0x7F, 0xFF],
        [0x80, 0],
        [0x7F, 0xC0, 0, 0],
        [0xFF, 0xFF, 0xFF, 0x7F],
    ];

    private readonly Random random = new(seed);

    public static IEnumerable<int> Seeds(int count) => Enumerable.Range(0, count * LengthFactor);

    /// <summary>The sample must be read. Any mutant must be read or refused, within an allowance of memory.</summary>
    public static FuzzOutcome<T> Try<T>(byte[] sample, int count, long maxBytes, Func<byte[], T> read) =>
        Try(() => sample, count, maxBytes, read);

    /// <summary>The same, for a sample that goes out of date and so is made anew for each mutant.</summary>
    public static FuzzOutcome<T> Try<T>(Func<byte[]> makeSample, int count, long maxBytes, Func<byte[], T> read)
    {
        var outcome = new FuzzOutcome<T>(read(makeSample()), [], []);
        foreach (int seed in Seeds(count))
        {
            byte[] sample = makeSample();
            byte[] mutant = new Mutator(seed).Damage(sample);
            if (mutant.AsSpan().SequenceEqual(sample))
                continue;

            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception error = Record.Exception(() => outcome.Accepted.Add(read(mutant)));
            long taken = GC.GetAllocatedBytesForCurrentThread() - before;
            if (error is not (null or InputException) || taken > maxBytes)
            {
                string start = Encoding.Latin1.GetString(mutant.AsSpan(0, Math.Min(mutant.Length, 600)));
                Assert.Fail($"Seed {seed} took {taken} bytes. {error}\n{start}");
            }

            if (error is not null)
                outcome.Refusals.Add(error.Message);
        }

        return outcome;
    }

    public bool OneIn(int count) => random.Next(count) == 0;

    public byte[] Damage(byte[] bytes)
    {
        do bytes = DamageOnce(bytes);
        while (OneIn(2));
        return bytes;
    }

    private byte[] DamageOnce(byte[] bytes)
    {
        // Headers matter most, so the start is hit more often.
        int reach = OneIn(4) ? Math.Min(bytes.Length, 40) : bytes.Length;
        int from = random.Next(1 + reach);
        int to = Math.Min(bytes.Length, from + random.Next(1, 20));
        byte[] odd = Bytes[random.Next(Bytes.Length)];
        byte[] noise = new byte[random.Next(1, 5)];
        random.NextBytes(noise);
        return random.Next(8) switch
        {
            0 => bytes[..from],
            1 => [.. bytes[..from], .. bytes[to..]],
            2 => [.. bytes[..to], .. bytes[from..]],
            3 => [.. bytes[..from], .. noise, .. bytes[from..]],
            4 => [.. bytes[..from], .. noise, .. bytes.Skip(from + noise.Length)],
            5 => [.. bytes[..from], .. odd, .. bytes.Skip(from + odd.Length)],
            _ => ReplaceWord(bytes, from),
        };
    }

    private byte[] ReplaceWord(byte[] bytes, int at)
    {
        ReadOnlySpan<byte> gaps = " \n,:[]{}"u8;
        int from = bytes.AsSpan(0, at).LastIndexOfAny(gaps) + 1;
        int length = bytes.AsSpan(from).IndexOfAny(gaps);
        return [.. bytes[..from], .. Words[random.Next(Words.Length)], .. length < 0 ? [] : bytes[(from + length)..]];
    }
}
