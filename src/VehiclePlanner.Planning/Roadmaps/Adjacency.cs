namespace VehiclePlanner.Planning;

/// <summary>Links, grouped by node.</summary>
internal sealed class Adjacency
{
    private readonly int[] first;
    private readonly int[] neighbors;

    /// <summary>
    /// A counting sort. Each node's entry first marks its end, and moves back to its start as it fills.
    /// </summary>
    public Adjacency(int nodeCount, ReadOnlySpan<(int A, int B)> links)
    {
        int[] ends = new int[nodeCount + 1];
        foreach ((int a, int b) in links)
        {
            ends[a]++;
            ends[b]++;
        }

        for (int node = 1; node <= nodeCount; node++)
            ends[node] += ends[node - 1];
        int[] others = GC.AllocateUninitializedArray<int>(2 * links.Length);
        foreach ((int a, int b) in links)
        {
            ends[a]--;
            others[ends[a]] = b;
            ends[b]--;
            others[ends[b]] = a;
        }

        first = ends;
        neighbors = others;
    }

    public ReadOnlySpan<int> NeighborsOf(int node) => neighbors.AsSpan(first[node]..first[node + 1]);

    public bool AreWithinTwoLinks(int a, int b) =>
        NeighborsOf(a).Contains(b) || NeighborsOf(a).ContainsAny(NeighborsOf(b));
}
