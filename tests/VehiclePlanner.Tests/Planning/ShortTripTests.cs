namespace VehiclePlanner.Tests;

/// <summary>
/// A trip of 10 m, on a map whose roadmap has a node every 10 m, is planned as well as on a cut-out of it.
/// </summary>
public sealed class ShortTripTests
{
    private static readonly Point2 Start = new(100, 100);
    private static readonly Point2 Goal = new(110, 101);
    private static readonly Threat[] Between = [new("t", new(105, 100.5), 1, 1)];

    // Two buildings with a lane between them that is 0.5 m wider than the disc.
    private static readonly Func<double, double, bool> Lane = (x, y) =>
        x is > 103 and < 107 && y is (> 90 and < 102 or > 104 and < 112);

    public enum Scene
    {
        Open,
        Buildings,
        Obstacles,
        Departure,
    }

    [Theory]
    [InlineData(Scene.Open)]
    [InlineData(Scene.Buildings)]
    [InlineData(Scene.Obstacles)]
    [InlineData(Scene.Departure)]
    public void TheFrontIsAsGoodAsOnACutOutAndItsRoutesAreClear(Scene scene)
    {
        RoutePlanner big = Planner(scene, corner: 0, side: 200, nodes: 400);
        RoutePlanner small = Planner(scene, corner: 85, side: 36, nodes: 4000);
        PlanRequest request = Request(big, scene);
        Plan plan = Solve(big, request);
        Assert.InRange(FrontError.Of(Solve(small, Request(small, scene)), plan), 0, 0.05);

        for (int option = 0; option < plan.Options.Length; option++)
        {
            Point2[] route = plan.PointsOf(option);
            (Point2 From, Point2 To)[] legs = [.. route.Zip(route[1..])];
            Assert.Equal((Start, Goal), (route[0], route[^1]));
            Assert.Equal(legs.Sum(leg => leg.From.DistanceTo(leg.To)), plan.Options[option].Distance, 1e-4);
            Assert.Equal(
                legs.Sum(leg => request.Exposure.Along(leg.From, leg.To)),
                plan.Options[option].Exposure,
                1e-6
            );
            Assert.All(legs, leg => Assert.True(request.Obstacles.IsClear(leg.From, leg.To, 0.75)));
            Assert.All(legs, leg => Assert.True(big.Clearance.IsClear(leg.From, leg.To, 0.7499)));
        }
    }

    [Fact]
    public void ALongTripGetsNoExtraNodesAndIsUnaffectedByAShortOneBefore()
    {
        RoutePlanner planner = Planner(Scene.Buildings, corner: 0, side: 200, nodes: 400);
        PlanRequest across = Request(planner, Scene.Buildings) with { Start = new(5, 5), Goal = new(190, 195) };
        planner.Solve(across, Fronts.NoDeadline);
        Arc[] arcs = [.. planner.Graph.UsableArcs()];
        Assert.Equal(planner.Roadmap.Nodes.Length, planner.NodesInUse);

        planner.Solve(Request(planner, Scene.Obstacles), Fronts.NoDeadline);
        Assert.True(planner.NodesInUse > planner.Roadmap.Nodes.Length);
        planner.Solve(across, Fronts.NoDeadline);
        Assert.True(arcs.SequenceEqual(planner.Graph.UsableArcs()));
    }

    [Fact]
    public void WhereverTheClockRunsOutTheNextAnswerIsUnaffectedAndAllocatesNothing()
    {
        RoutePlanner planner = Planner(Scene.Buildings, corner: 0, side: 200, nodes: 400);
        PlanRequest request = Request(planner, Scene.Obstacles) with { Search = new(8) };
        (long, long)[] whole = planner.Solve(request, Fronts.NoDeadline).Points();
        var clock = new StepClock();
        Deadline unlimited = Fronts.NoDeadline;
        for (int readings = 2; readings < 300; readings += 15)
        {
            clock.ReadingsLeft = readings;
            Front cut = planner.Solve(request, new Deadline(clock).Start(budgetMs: 10));
            Fronts.AssertSound(cut, planner.Graph, planner.StartNode, planner.StartNode + 1);

            long before = GC.GetAllocatedBytesForCurrentThread();
            Front next = planner.Solve(request, unlimited);
            Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
            Assert.Equal(whole, next.Points());
        }
    }

    private static RoutePlanner Planner(Scene scene, double corner, double side, int nodes)
    {
        bool IsSolid(double x, double y) => scene == Scene.Buildings && Lane(x + corner, y + corner);
        OccupancyGrid map = Grids.Of(side, side, 0.5, IsSolid, new(corner, corner, 0));
        return new(map, new() { Nodes = nodes, Levels = 128 }, TimeProvider.System);
    }

    private static PlanRequest Request(RoutePlanner planner, Scene scene)
    {
        // A fence across the way, with a gate in it.
        var obstacles = new ObstacleSet(200, 0.1);
        IEnumerable<double> posts = Enumerable.Range(0, 100).Select(post => 90 + 0.2 * post);
        if (scene == Scene.Obstacles)
            obstacles.Fill(posts.Where(y => y is < 102 or > 104.4).Select(y => new Point2(104, y)));

        // The only way out leads off to the side.
        var end = new Pose2(100, 98.5, -Math.PI / 2);
        Departure[] aside = [new([new(Start), new(end.Position)], end, DepartureEnd.InTheOpen)];
        return new(Start, Goal, new(planner.Map, Between), obstacles, new(128))
        {
            Departures = scene == Scene.Departure ? aside : null,
        };
    }

    private static Plan Solve(RoutePlanner planner, PlanRequest request) =>
        PlanMaker.Solve(planner, request with { PolishScope = PolishScope.None }, Fronts.NoDeadline);
}
