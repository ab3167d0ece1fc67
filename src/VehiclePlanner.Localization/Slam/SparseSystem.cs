using System.Runtime.InteropServices;

namespace VehiclePlanner.Localization;

/// <summary>
/// A symmetric positive-definite system of 3 × 3 blocks. It is solved by eliminating the least connected unknown
/// first, which keeps it sparse.
/// </summary>
internal sealed class SparseSystem(int size)
{
    private readonly Matrix3[] diagonal = new Matrix3[size];

    /// <summary>The blocks off the diagonal, by column.</summary>
    private readonly Dictionary<int, Matrix3>[] rows =
    [
        .. Enumerable.Range(0, size).Select(_ => new Dictionary<int, Matrix3>()),
    ];

    public Vector3[] RightSide { get; } = new Vector3[size];

    /// <summary>Adds to a block, and to its mirror image.</summary>
    public void Add(int row, int column, in Matrix3 block)
    {
        if (row == column)
        {
            diagonal[row] += block;
            return;
        }

        CollectionsMarshal.GetValueRefOrAddDefault(rows[row], column, out _) += block;
        CollectionsMarshal.GetValueRefOrAddDefault(rows[column], row, out _) += block.Transposed;
    }

    /// <summary>Uses the system up: the solution takes the place of its right side.</summary>
    public Vector3[] Solve()
    {
        Stack<int> eliminated = EliminateAll();
        foreach (int unknown in eliminated)
        {
            foreach ((int neighbour, Matrix3 block) in rows[unknown])
                RightSide[unknown] -= block * RightSide[neighbour];
            RightSide[unknown] = diagonal[unknown] * RightSide[unknown];
        }

        return RightSide;
    }

    /// <returns>The unknowns, with the last to be eliminated on top.</returns>
    private Stack<int> EliminateAll()
    {
        var byDegree = new PriorityQueue<int, int>(rows.Select((row, unknown) => (unknown, row.Count)));
        bool[] isEliminated = new bool[size];
        Stack<int> eliminated = [];
        while (byDegree.TryDequeue(out int unknown, out int degree))
        {
            // An unknown is queued again whenever its degree may have changed, which leaves stale entries.
            if (isEliminated[unknown] || degree != rows[unknown].Count)
                continue;
            isEliminated[unknown] = true;
            eliminated.Push(unknown);
            Eliminate(unknown);
            foreach (int neighbour in rows[unknown].Keys)
                byDegree.Enqueue(neighbour, rows[neighbour].Count);
        }

        return eliminated;
    }

    /// <summary>Leaves the inverse on the diagonal, for the back substitution.</summary>
    private void Eliminate(int unknown)
    {
        diagonal[unknown] = diagonal[unknown].Inverse;
        foreach ((int first, Matrix3 block) in rows[unknown])
        {
            Matrix3 factor = block.Transposed * diagonal[unknown] * -1;
            RightSide[first] += factor * RightSide[unknown];
            rows[first].Remove(unknown);
            foreach ((int second, Matrix3 other) in rows[unknown])
            {
                if (second >= first)
                    Add(first, second, factor * other);
            }
        }
    }
}
