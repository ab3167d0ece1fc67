namespace VehiclePlanner.Planning;

/// <summary>
/// Finds the least of a quadratic in which each unknown is tied only to its two neighbours, and lies between bounds.
/// The first and the last unknown are zero.
/// </summary>
internal sealed class BoundedChain(int capacity)
{
    private const int MaxRounds = 8;

    /// <summary>A pivot keeps this share of its diagonal, which makes a saddle into a shallow bowl.</summary>
    private const double MinPivotShare = 0.1;

    private readonly Row[] rows = GC.AllocateUninitializedArray<Row>(capacity);

    public Span<Row> Rows(int count) => rows.AsSpan(0, count);

    /// <summary>Guesses which unknowns rest on a bound, solves for the others, and mends the guess.</summary>
    public static void Solve(Span<Row> rows)
    {
        for (int round = 0; round < MaxRounds; round++)
        {
            SolveForFree(rows);
            if (!MendGuess(rows))
                return;
        }
    }

    /// <summary>Gaussian elimination along the chain, and substitution back.</summary>
    private static void SolveForFree(Span<Row> rows)
    {
        double carry = 0;
        double partial = 0;
        for (int index = 1; index < rows.Length - 1; index++)
        {
            ref Row row = ref rows[index];
            if (row.IsOnBound)
            {
                carry = 0;
                partial = row.Value;
            }
            else
            {
                double toPrevious = rows[index - 1].ToNext;
                double pivot = double.MaxNative(row.Diagonal - toPrevious * carry, MinPivotShare * row.Diagonal);
                double inverse = 1 / pivot;
                carry = row.ToNext * inverse;
                partial = (-row.Slope - toPrevious * partial) * inverse;
            }

            row.Carry = carry;
            row.Value = partial;
        }

        double next = 0;
        for (int index = rows.Length - 2; index > 0; index--)
        {
            next = rows[index].Value - rows[index].Carry * next;
            rows[index].Value = next;
        }
    }

    /// <summary>Holds each unknown that has passed a bound, and frees each that pulls away from one.</summary>
    /// <returns>Whether anything changed.</returns>
    private static bool MendGuess(Span<Row> rows)
    {
        bool hasChanged = false;
        for (int index = 1; index < rows.Length - 1; index++)
        {
            ref Row row = ref rows[index];
            if (row.IsOnBound)
            {
                double fromNeighbors =
                    rows[index - 1].ToNext * rows[index - 1].Value + row.ToNext * rows[index + 1].Value;
                double slope = row.Slope + row.Diagonal * row.Value + fromNeighbors;
                bool pullsAway = slope < 0 ? row.Value < row.High : row.Value > row.Low;
                row.IsOnBound = !pullsAway;
                hasChanged |= pullsAway;
            }
            else if (row.Value < row.Low || row.Value > row.High)
            {
                row.Value = Math.Clamp(row.Value, row.Low, row.High);
                row.IsOnBound = true;
                hasChanged = true;
            }
        }

        return hasChanged;
    }

    /// <summary>One unknown.</summary>
    internal struct Row
    {
        /// <summary>The first derivative by it.</summary>
        public double Slope;

        /// <summary>The second derivative by it, which must be positive.</summary>
        public double Diagonal;

        /// <summary>The mixed derivative by it and the next one.</summary>
        public double ToNext;

        public double Low;
        public double High;
        public bool IsOnBound;
        public double Value;

        /// <summary>How much of the next value is taken off this one.</summary>
        public double Carry;
    }
}
