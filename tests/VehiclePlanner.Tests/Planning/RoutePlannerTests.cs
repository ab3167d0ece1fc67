namespace VehiclePlanner.Tests;

public sealed class RoutePlannerTests
{
    private static readonly OccupancyGrid YardMap = Grids.Of(Yard.Width, Yard.Height, 0.05, Yard.IsSolid);
    private static readonly PlannerSettings Small = new() { Nodes = 600, Levels = 64 };

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void RoutesOnRandomMapsAreSoundAndClearAndTheEndsExact(int seed)
    {
        OccupancyGrid map = Grids.Cluttered(seed);
        var planner = new RoutePlanner(
            map,
            Small with
            {
                RobotRadius = 0.25,
                ClearanceMargin = 0.05,
                Seed = seed,
            },
            TimeProvider.System
        );
        (Point2 start, Point2 goal) = planner.Roadmap.FarApartNodes().Value;
        var field = new ExposureField(
            map,
            [new("a", start.Toward(goal, 0.4), 1), new("b", map.FromCells(new(60, 20)), 3, 0.5, 6, LineOfSight: true)]
        );
        var request = new PlanRequest(start, goal, field, ObstacleSet.None, new(64));
        (long, long)[] exact = planner
            .Solve(request with { Search = new(64, Method: Method.Exact) }, Fronts.NoDeadline)
            .Points();
        Front front = planner.Solve(request, Fronts.NoDeadline);
        Fronts.AssertSound(front, planner.Graph, planner.Graph.NodeCount - 2, planner.Graph.NodeCount - 1);
        Assert.Equal((exact[0], exact[^1]), (front.Points()[0], front.Points()[^1]));

        Plan plan = PlanMaker.Solve(planner, request with { PolishScope = PolishScope.None }, Fronts.NoDeadline);
        for (int option = 0; option < plan.Options.Length; option++)
        {
            (Point2 From, Point2 To)[] legs = [.. plan.PointsOf(option).Zip(plan.PointsOf(option)[1..])];
            Assert.Equal(legs.Sum(leg => leg.From.DistanceTo(leg.To)), plan.Options[option].Distance, 1e-4);
            Assert.InRange(
                plan.Options[option].Exposure - legs.Sum(leg => field.Along(leg.From, leg.To)),
                -1e-12,
                1e-6
            );
            Assert.All(legs, leg => Assert.True(Grids.ClearanceAlong(map, leg.From, leg.To, 0.4) >= 0.3));
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void BothOfTwoDoorsThreeCellsWiderThanTheRobotAreFound(int seed)
    {
        OccupancyGrid map = Grids.Of(30, 20, 0.05, (x, y) =>
            x is > 14 and < 16 && y is not (> 3 and < 4.65 or > 15 and < 16.65)
        );
        var planner = new RoutePlanner(map, Small with { Nodes = 150, Seed = seed }, TimeProvider.System);
        foreach (double y in (double[])[4, 16])
            Assert.InRange(Solve(planner, new(10, y + 1), new(20, y - 1)).Options[0].Distance, 10, 15);
    }

    [Fact]
    public void AWallOfOneCellIsNeverJumpedEvenByAPoint()
    {
        OccupancyGrid map = Grids.Of(5, 5, 0.1, (x, y) => Math.Abs(x - y) < 0.01);
        Assert.Equal(
            PlanStatus.Unreachable,
            Solve(
                new(map, Small with { RobotRadius = 0, ClearanceMargin = 0 }, TimeProvider.System),
                new(1, 4),
                new(4, 1)
            ).Status
        );
    }

    [Theory]
    [InlineData(2, 3, 7, 6, "GoalBlocked", "inside an obstacle")]
    [InlineData(2, 3, 6.3, 6, "GoalBlocked", "0.60 m from an obstacle")]
    [InlineData(2, 3, 20, 6, "GoalUnknown", "off the map")]
    [InlineData(6.5, 6, 12, 3, "StartBlocked", "0.40 m from an obstacle")]
    public void EachFailureHasItsOwnStatusAndWords(
        double x,
        double y,
        double toX,
        double toY,
        string status,
        string words
    )
    {
        Plan plan = Solve(new(YardMap, Small, TimeProvider.System), new(x, y), new(toX, toY));
        Assert.Equal((status, 0), (plan.Status.ToString(), plan.Options.Length));
        Assert.Contains(words, plan.Message);
    }

    [Fact]
    public void ABlockedGoalSaysSoIfThereWasNoTimeToFindTheNearest()
    {
        var planner = new RoutePlanner(YardMap, Small, TimeProvider.System);
        var request = new PlanRequest(new(2, 3), new(7, 6), new(YardMap, []), ObstacleSet.None, new(Small.Levels));
        Deadline spent = new Deadline(TimeProvider.System).Repeat([0, 0, 0]);
        Plan plan = NearestGoal.Solve(planner, request, tolerance: 0, spent);
        Assert.Equal((PlanStatus.GoalBlocked, null), (plan.Status, plan.NearestGoal));
        Assert.Contains("Time ran out before the nearest goal", plan.Message);
    }

    [Fact]
    public void UnknownGroundIsBlockedUnlessAllowed()
    {
        var map = new OccupancyGrid(
            100,
            40,
            0.1,
            default,
            [.. Enumerable.Range(0, 4000).Select(cell => (sbyte)(cell % 100 is > 45 and < 55 ? -1 : 0))]
        );
        Assert.Equal(PlanStatus.Unreachable, Solve(new(map, Small, TimeProvider.System), new(1, 2), new(9, 2)).Status);
        Assert.Equal(PlanStatus.GoalUnknown, Solve(new(map, Small, TimeProvider.System), new(1, 2), new(5, 2)).Status);
        Assert.Equal(
            8,
            Assert
                .Single(
                    Solve(
                        new(map, Small with { AllowUnknown = true }, TimeProvider.System),
                        new(1, 2),
                        new(9, 2)
                    ).Options
                )
                .Distance
        );
    }

    [Fact]
    public void AStartInsideTheMarginLeavesByGainingClearance()
    {
        Point2[] route = Solve(new(YardMap, Small, TimeProvider.System), new(6.25, 5.7), new(12, 3)).PointsOf(0);
        Assert.InRange(Grids.ClearanceAlong(YardMap, route[0], route[1], 1), 0.645, 0.651);
        Assert.All(route[1..], point => Assert.True(Grids.Clearance(YardMap, point, 1) >= 0.75));
    }

    [Fact]
    public void AGoalAtTheStartCostsNothing() =>
        Assert.Equal(
            0,
            Assert
                .Single(
                    Solve(
                        new(YardMap, Small, TimeProvider.System),
                        new(2, 3),
                        new(2, 3),
                        new Threat("t", new(4, 4), 1)
                    ).Options
                )
                .Distance
        );

    [Fact]
    public void TheSameSeedGivesTheSameRoadmap()
    {
        Roadmap Build(int seed) => new RoutePlanner(YardMap, Small with { Seed = seed }, TimeProvider.System).Roadmap;
        Assert.Equal(Build(1).Links, Build(1).Links);
        Assert.NotEqual(Build(1).Nodes, Build(2).Nodes);
    }

    [Theory]
    [InlineData("husky-playpen/playpen_map.yaml", 0.6, 0.9)]
    [InlineData("stata-basement/stata_basement.yaml", 0.6, 0.8)]
    [InlineData("willow/willow-2010-02-18-0.10.yaml", 0.1, 0.8)]
    public void OnRealMapsEveryPlaceThatAFloodReachesIsReached(string file, double radius, double leastShareOfTheMap)
    {
        OccupancyGrid map = MapFile.Load(Repository.Data($"maps/{file}"));
        var planner = new RoutePlanner(
            map,
            new()
            {
                RobotRadius = radius,
                Nodes = 3000,
                Levels = 16,
            },
            TimeProvider.System
        );
        Point2 start = planner.Roadmap.FarApartNodes().Value.Item1;
        Point2 cell = map.ToCells(start);
        bool HasRoom((int X, int Y) corner) =>
            planner.Clearance.At(map.FromCells(new(corner.X, corner.Y))) >= radius + 0.15 + map.Resolution / 2;
        List<(int X, int Y)> flooded = [((int)cell.X, (int)cell.Y), ((int)cell.X + 1, (int)cell.Y + 1)];
        HashSet<(int, int)> seen = [.. flooded];
        for (int next = 0; next < flooded.Count; next++)
        {
            (int x, int y) = flooded[next];
            flooded.AddRange(
                ((ValueTuple<int, int>[])[(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)]).Where(corner =>
                    seen.Add(corner) && HasRoom(corner)
                )
            );
        }

        int roomy = Enumerable
            .Range(0, map.Cells.Length)
            .Count(index => map.Cells[index] == 0 && HasRoom((index % map.Width, index / map.Width)));
        Assert.InRange(flooded.Count, leastShareOfTheMap * roomy, roomy + 2);
        for (int sample = flooded.Count - 1; sample > 1; sample -= flooded.Count / 150)
            Assert.Null(Solve(planner, start, map.FromCells(new(flooded[sample].X, flooded[sample].Y))).Message);
    }

    private static Plan Solve(RoutePlanner planner, Point2 start, Point2 goal, params Threat[] threats)
    {
        var request = new PlanRequest(
            start,
            goal,
            new(planner.Map, threats),
            ObstacleSet.None,
            new(planner.Settings.Levels)
        );
        return PlanMaker.Solve(planner, request, Fronts.NoDeadline);
    }
}
