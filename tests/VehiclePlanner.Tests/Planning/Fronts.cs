namespace VehiclePlanner.Tests;

internal static class Fronts
{
    public static Deadline NoDeadline => new Deadline(TimeProvider.System).Start();

    public static (long Primary, long Secondary)[] Points(this Front front) =>
        [.. Enumerable.Range(0, front.Count).Select(option => (front.Primary(option), front.Secondary(option)))];

    public static (long Primary, long Secondary)[] NonDominated(IEnumerable<(long Primary, long Secondary)> points)
    {
        List<(long Primary, long Secondary)> front = [];
        foreach ((long Primary, long Secondary) point in points.OrderBy(point => (point.Secondary, point.Primary)))
        {
            if (front.Count == 0 || point.Primary < front[^1].Primary)
                front.Add(point);
        }

        return [.. front];
    }

    public static double ErrorPercent(
        IEnumerable<(long Primary, long Secondary)> exact,
        (long Primary, long Secondary)[] found
    ) =>
        100
        * (
            exact.Max(point =>
                found.Min(near =>
                    Math.Max((double)near.Primary / point.Primary, (double)near.Secondary / point.Secondary)
                )
            ) - 1
        );

    /// <summary>
    /// Every route joins start to goal without a loop, costs what its arcs do, and keeps the limit; none dominates
    /// another.
    /// </summary>
    public static void AssertSound(Front front, CostGraph graph, int start, int goal, long limit = CostGraph.Infinite)
    {
        Assert.Equal(NonDominated(front.Points()), front.Points());
        Assert.Equal(front.Status is PlanStatus.Complete or PlanStatus.Partial, front.Count > 0);
        for (int option = 0; option < front.Count; option++)
        {
            int[] route = [.. front.Route(option)];
            Assert.Equal((start, goal, route.Length), (route[0], route[^1], route.Distinct().Count()));

            // Parallel arcs make several sums possible.
            HashSet<(long Primary, long Secondary)> sums = [(0, 0)];
            foreach ((int from, int to) in route.Zip(route[1..]))
            {
                int[] arcs =
                [
                    .. Enumerable
                        .Range(graph.First[from], graph.End[from] - graph.First[from])
                        .Where(arc => graph.Head[arc] == to),
                ];
                sums =
                [
                    .. sums.SelectMany(sum =>
                        arcs.Select(arc => (sum.Primary + graph.Primary[arc], sum.Secondary + graph.Secondary[arc]))
                    ),
                ];
            }

            Assert.Contains((front.Primary(option), front.Secondary(option)), sums);
            Assert.InRange(front.Secondary(option), 0, Math.Min(limit, CostGraph.Infinite - 1));
        }
    }
}
