namespace VehiclePlanner.Maps;

internal static class Spelling
{
    /// <summary>
    /// The candidate that <paramref name="word"/> is most likely a slip for, or null if none is close.
    /// </summary>
    public static string? Nearest(string word, IEnumerable<string> candidates, int maxEdits = int.MaxValue)
    {
        string? nearest = null;
        int fewestEdits = int.MaxValue;
        foreach (string candidate in candidates)
        {
            int length = Math.Max(candidate.Length, word.Length);
            if (length > DocumentLimits.NameLength)
                continue;
            int edits = EditDistance(word.ToUpperInvariant(), candidate.ToUpperInvariant());
            bool isClose = edits <= Math.Min(maxEdits, length / 2);
            if (isClose && edits < fewestEdits)
            {
                nearest = candidate;
                fewestEdits = edits;
            }
        }

        return nearest;
    }

    /// <summary>The Levenshtein distance, keeping one row of its table.</summary>
    private static int EditDistance(string from, string to)
    {
        int[] row = [.. Enumerable.Range(0, to.Length + 1)];
        foreach (char letter in from)
        {
            int diagonal = row[0];
            row[0]++;
            for (int column = 1; column <= to.Length; column++)
            {
                int byInsertingOrDeleting = Math.Min(row[column], row[column - 1]) + 1;
                int byReplacing = diagonal + (letter == to[column - 1] ? 0 : 1);
                diagonal = row[column];
                row[column] = Math.Min(byInsertingOrDeleting, byReplacing);
            }
        }

        return row[^1];
    }
}
