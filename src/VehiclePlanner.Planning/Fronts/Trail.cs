namespace VehiclePlanner.Planning;

/// <summary>A whole route: the trail from the start to one of its steps, then a tree from there to the goal.</summary>
internal readonly record struct Candidate(long Primary, long Secondary, int Step, bool AlongSafest, int Level = 0);

/// <summary>The tree of partial routes that a search has settled, each step pointing back toward the start.</summary>
internal sealed class Trail(int capacity)
{
    /// <summary>The step at the start.</summary>
    public const int Root = 0;

    private readonly (int Node, int Previous)[] steps = GC.AllocateUninitializedArray<(int, int)>(capacity + 1);
    private int count;

    public bool IsFull => count == steps.Length;

    public (int Node, int Previous) this[int step] => steps[step];

    public void Begin(int start) => (steps[Root], count) = ((start, -1), 1);

    /// <summary>Lays a whole route, given from the goal back to just after the start.</summary>
    /// <returns>Its last step, or null if there is no room.</returns>
    public int? TryLay(List<int> backward) =>
        count + backward.Count > steps.Length
            ? null
            : Enumerable.Reverse(backward).Aggregate(Root, (previous, node) => Add(node, previous));

    public int Add(int node, int previous)
    {
        steps[count] = (node, previous);
        return count++;
    }
}
