namespace VehiclePlanner.Maps;

internal static class Spelling
{
    /// <summary>The candidate that <paramref name="word"/> is most likely a slip for, or null if none is close.</summary>
    public static string? Nearest(string word, IEnumerable<string> candidates, int mostEdits = int.MaxValue) =>
        candidates
            .Where(candidate => Math.Max(candidate.Length, word.Length) <= DocumentLimits.NameLength)
            .Select(candidate => (candidate, edits: Edits(word.ToUpperInvariant(), candidate.ToUpperInvariant())))
            .Where(pair => pair.edits <= Math.Min(mostEdits, Math.Max(word.Length, pair.candidate.Length) / 2))
            .OrderBy(pair => pair.edits)
            .Select(pair => pair.candidate)
            .FirstOrDefault();

    private static int Edits(string from, string to)
    {
        int[] row = [.. Enumerable.Range(0, to.Length + 1)];
        foreach (char letter in from)
        {
            int diagonal = row[0]++;
            for (int at = 1; at <= to.Length; at++)
                (diagonal, row[at]) = (
                    row[at],
                    Math.Min(Math.Min(row[at], row[at - 1]) + 1, diagonal + (letter == to[at - 1] ? 0 : 1))
                );
        }

        return row[^1];
    }
}
