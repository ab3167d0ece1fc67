namespace VehiclePlanner.Planning;

/// <summary>The tree of partial routes that a search has settled, each step pointing back toward the start.</summary>
internal sealed class Trail(int capacity)
{
    /// <summary>The step at the start.</summary>
    public const int Root = 0;

    private readonly (int Node, int Previous)[] steps = GC.AllocateUninitializedArray<(int, int)>(capacity + 1);
    private int count;

    public bool IsFull => count == steps.Length;

    public (int Node, int Previous) this[int step] => steps[step];

    public void Begin(int start)
    {
        steps[Root] = (start, -1);
        count = 1;
    }

    /// <summary>Adds a whole route, given from the goal back to just after the start.</summary>
    /// <returns>Its last step, or null if there is no room.</returns>
    public int? TryAddRoute(List<int> backward)
    {
        if (count + backward.Count > steps.Length)
            return null;
        int step = Root;
        for (int index = backward.Count - 1; index >= 0; index--)
            step = Add(backward[index], step);
        return step;
    }

    public int Add(int node, int previous)
    {
        int step = count;
        steps[step] = (node, previous);
        count = step + 1;
        return step;
    }
}
