using System.Runtime.InteropServices;

namespace VehiclePlanner.Localization;

/// <summary>A symmetric positive-definite system of 3 × 3 blocks, solved by eliminating the least connected unknown first.</summary>
internal sealed class SparseSystem(int size)
{
    private readonly Matrix3[] diagonal = new Matrix3[size];
    private readonly Dictionary<int, Matrix3>[] rows =
    [
        .. Enumerable.Range(0, size).Select(_ => new Dictionary<int, Matrix3>()),
    ];

    public Vector3[] Right { get; } = new Vector3[size];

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

    /// <summary>Uses the system up.</summary>
    public Vector3[] Solve()
    {
        PriorityQueue<int, int> waiting = new(rows.Select((row, unknown) => (unknown, row.Count)));
        bool[] isGone = new bool[size];
        Stack<int> order = [];
        while (waiting.TryDequeue(out int unknown, out int degree))
        {
            if (isGone[unknown] || degree != rows[unknown].Count)
                continue;
            isGone[unknown] = true;
            order.Push(unknown);
            Eliminate(unknown);
            foreach (int neighbor in rows[unknown].Keys)
                waiting.Enqueue(neighbor, rows[neighbor].Count);
        }

        foreach (int unknown in order)
        {
            foreach ((int neighbor, Matrix3 block) in rows[unknown])
                Right[unknown] -= block * Right[neighbor];
            Right[unknown] = diagonal[unknown] * Right[unknown];
        }

        return Right;
    }

    /// <summary>Leaves the inverse on the diagonal, for the way back.</summary>
    private void Eliminate(int unknown)
    {
        diagonal[unknown] = diagonal[unknown].Inverse;
        foreach ((int first, Matrix3 block) in rows[unknown])
        {
            Matrix3 factor = block.Transposed * diagonal[unknown] * -1;
            Right[first] += factor * Right[unknown];
            rows[first].Remove(unknown);
            foreach ((int second, Matrix3 other) in rows[unknown])
            {
                if (second >= first)
                    Add(first, second, factor * other);
            }
        }
    }
}
