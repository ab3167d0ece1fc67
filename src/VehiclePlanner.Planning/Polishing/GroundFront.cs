namespace VehiclePlanner.Planning;

/// <summary>
/// The routes to offer: as many polished ones as fit a message of the rough front's size, and each rough one that none
/// of them dominates. It is overwritten by the next query.
/// </summary>
internal sealed class GroundFront(RoutePlanner planner, PolishedRoutes polished)
{
    private const int MaxRoughRoutes = 1 << 15;
    private const int MaxRoughNodes = 1 << 21;

    /// <summary>A front this small is no burden on any link.</summary>
    private const int FreeBytes = 20_000;

    private readonly Costs[] roughCosts = GC.AllocateUninitializedArray<Costs>(MaxRoughRoutes);
    private readonly Range[] roughRanges = GC.AllocateUninitializedArray<Range>(MaxRoughRoutes);
    private readonly int[] roughNodes = GC.AllocateUninitializedArray<int>(MaxRoughNodes);
    private readonly Option[] options = GC.AllocateUninitializedArray<Option>(
        MaxRoughRoutes + PolishedRoutes.MaxRoutes
    );
    private readonly Thinning thinning = new(polished);

    // For each node, what its waypoint's number takes in a route; zero if no route has it.
    private readonly byte[] indexBytes = new byte[planner.Graph.NodeCount];
    private int roughCount;
    private long allowedBytes;

    /// <summary>The options are by rising exposure.</summary>
    public int Count { get; private set; }

    public bool HasRoughRoutes { get; private set; }

    /// <summary>Whether time or work ran out before polishing had finished.</summary>
    public bool IsCutShort { get; set; }

    /// <summary>The least of each cost that any polished route has, whatever the limit.</summary>
    public Costs? Least =>
        polished.Front.IsEmpty ? null : new Costs(polished.Front[^1].Costs.Distance, polished.Front[0].Costs.Exposure);

    public Costs CostsOf(int option) => options[option].Costs;

    /// <summary>Null if the option is a rough route.</summary>
    public PolishedRoute? PolishedAt(int option) =>
        options[option].IsPolished ? polished.Front[options[option].Place] : null;

    public PolishedRoutes Polished => polished;

    /// <summary>Of a rough route.</summary>
    public ReadOnlySpan<int> NodesOf(int option) => roughNodes.AsSpan(roughRanges[options[option].Place]);

    /// <summary>Copies the search's answer, which another search may then overwrite.</summary>
    /// <returns>False if it is too large.</returns>
    public bool TryBegin(Front front, in PlanRequest request)
    {
        if (front.Count > MaxRoughRoutes)
            return false;
        int used = 0;
        for (int option = 0; option < front.Count; option++)
        {
            ReadOnlySpan<int> route = front.Route(option);
            if (!route.TryCopyTo(roughNodes.AsSpan(used)))
                return false;
            roughCosts[option] = Costs.Of(front, option);
            roughRanges[option] = used..(used + route.Length);
            used += route.Length;
        }

        roughCount = front.Count;
        allowedBytes = Math.Max(SizeOf(roughNodes.AsSpan(0, used), request), FreeBytes);
        return true;
    }

    /// <summary>Chooses among the polished routes from <paramref name="first"/> up to <paramref name="end"/>.</summary>
    /// <param name="first">A place on the polished front.</param>
    /// <param name="end">The place after the last.</param>
    /// <param name="outside">A route that is not offered itself, but rules out the rough ones that it beats.</param>
    public void Choose(int first, int end, Costs? outside)
    {
        thinning.Run(first, end, roughCosts.AsSpan(0, roughCount), allowedBytes);
        Count = 0;
        HasRoughRoutes = false;
        int rough = 0;
        for (int place = first; place < end; place++)
        {
            if (!thinning.IsKept(place))
                continue;
            Costs costs = polished.Front[place].Costs;
            for (; rough < roughCount && roughCosts[rough].Exposure < costs.Exposure; rough++)
                KeepRough(rough, outside);
            Keep(new Option(costs, IsPolished: true, place));
        }

        for (; rough < roughCount; rough++)
            KeepRough(rough, outside);
    }

    private void KeepRough(int place, Costs? outside)
    {
        if (outside?.IsNoWorseThan(roughCosts[place]) != true)
            HasRoughRoutes |= Keep(new Option(roughCosts[place], IsPolished: false, place));
    }

    /// <summary>Of the rough front, whose routes share their waypoints.</summary>
    private long SizeOf(ReadOnlySpan<int> nodes, in PlanRequest request)
    {
        Array.Clear(indexBytes);
        long bytes = MessageSize.OfOption * roughCount;
        int waypoints = 0;
        foreach (int node in nodes)
        {
            if (indexBytes[node] == 0)
            {
                indexBytes[node] = (byte)MessageSize.OfIndex(waypoints);
                waypoints++;
                bytes += MessageSize.OfPoint(planner.PositionOf(node, request));
            }

            bytes += indexBytes[node];
        }

        return bytes;
    }

    /// <summary>Appends an option that is no less exposed than any so far, unless the last dominates it.</summary>
    private bool Keep(in Option option)
    {
        if (Count > 0 && options[Count - 1].Costs.IsNoWorseThan(option.Costs))
            return false;
        if (Count > 0 && option.Costs.IsNoWorseThan(options[Count - 1].Costs))
            Count--;
        options[Count] = option;
        Count++;
        return true;
    }

    /// <summary>A route, by its place on the polished front or on the rough one.</summary>
    private readonly record struct Option(Costs Costs, bool IsPolished, int Place);
}
