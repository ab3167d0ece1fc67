namespace VehiclePlanner.Tests;

/// <summary>Missions of many stops on the course, against every pairing of their legs' own fronts.</summary>
public sealed class TourTests
{
    private static readonly OccupancyGrid Course = MapFile.Load(Repository.PathOf("config/maps/course.yaml"), _ => { });
    private static readonly Point2 Home = new(2, 3);
    private static readonly Point2 Far = new(22, 21);
    private static readonly Point2 Near = new(14, 21);

    private readonly RoutePlanner planner = new(Course, new PlannerSettings { Nodes = 1500 }, TimeProvider.System);
    private readonly PlanRequest request = new(
        Home,
        Far,
        new ExposureField(Course, [new Threat("tower", new Point2(12.5, 12.5), Severity: 1)]),
        ObstacleSet.None,
        new SearchOptions(768)
    );

    [Fact]
    public void TheWholeFrontIsWithinOnePerCentOfTheBestPairings()
    {
        Point2[] stops = [Far, new(6, 6), Near, new(10, 3), Far, Home];
        Plan plan = Solve(request, Through(stops));
        Assert.Equal((PlanStatus.Complete, PolishStatus.Complete), (plan.Status, plan.Polish));
        AssertSound(plan);

        Point2[] starts = [Home, .. stops[..^1]];
        IEnumerable<RouteOption[]> legs = starts.Zip(stops, (from, to) =>
            PlanMaker.Solve(planner, request with { Start = from, Goal = to }, Unlimited()).Options
        );
        List<Costs> best = BestPairings(legs);
        Assert.InRange(ErrorOf(plan.Options.Select(CostsOf), best), -1e-9, 0.01);
        Assert.Equal(best[0].Exposure, plan.Options[0].Exposure, 1e-6);
        Assert.Equal(best[^1].Distance, plan.Options[^1].Distance, 1e-6);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    [InlineData(16)]
    public void HollowsInTheLegsFrontsAreUsed(int count)
    {
        // Each front is a quarter circle that bulges away from the origin, so a weighted sum finds only its ends.
        RouteOption[] Hollow(int leg) =>
            [
                .. Enumerable
                    .Range(0, 9)
                    .Select(step => Point2.Polar(10 + 3 * leg, step * Math.PI / 16))
                    .Select(at => new RouteOption(Math.Round(20 + at.X), Math.Round(1 + at.Y, 1), [])),
            ];

        RouteOption[][] legs =
        [
            .. Enumerable.Range(0, count).Select(leg => Hollow(leg).DistinctBy(o => o.Distance).ToArray()),
        ];
        Plan any = Solve(request, Through(Near));
        Drive[] drives = [.. legs.Select(leg => new Drive(new TourLeg(request, 0, any with { Options = leg }), false))];
        var front = new TourFront(drives, Unlimited());
        List<int> offered = front.Offer(request.Search);
        Assert.InRange(front.Error, 0, 0.01);
        Assert.InRange(ErrorOf(offered.Select(front.CostsOf), BestPairings(legs)), -1e-9, front.Error);
        Assert.All(offered, sum =>
        {
            RouteOption[] parts = [.. front.OptionsOf(sum).Select((option, leg) => legs[leg][option])];
            Assert.Equal(front.CostsOf(sum).Distance, parts.Sum(part => part.Distance), 1e-6);
            Assert.Equal(front.CostsOf(sum).Exposure, parts.Sum(part => part.Exposure), 1e-6);
        });
    }

    [Fact]
    public void TheLimitIsOfTheWholeMission()
    {
        Itinerary itinerary = Through(Far, Home, Near);
        Plan whole = Solve(request, itinerary);
        RouteOption middle = whole.Options[whole.Options.Length / 2];
        Plan within = Solve(LimitedTo(middle.Exposure), itinerary);
        Assert.Equal(CostsOf(middle), CostsOf(within.Options[^1]));

        Plan none = Solve(LimitedTo(0.99 * whole.Options[0].Exposure), itinerary);
        Assert.Equal((PlanStatus.LimitTooLow, whole.Options[0].Exposure), (none.Status, none.LeastExposure));
        Assert.Empty(none.Options);
    }

    [Fact]
    public void RepeatedLegsAreSolvedOnceEitherWay()
    {
        List<(Point2, Point2)> solved = [];
        Itinerary laps = Itinerary.Of([new TourStop(Near), new TourStop(Home)], laps: 50);
        Plan plan = TourPlanner.Solve(planner, request with { Start = Far }, laps, Unlimited(), leg =>
        {
            solved.Add((leg.Start, leg.Goal));
            return PlanMaker.Solve(planner, leg, Unlimited());
        });
        Assert.Equal([(Near, Home), (Far, Near)], solved);
        AssertSound(plan);
    }

    [Fact]
    public void AStopMayRepeatTheOneBeforeIt() => AssertSound(Solve(request, Through(Home, Home, Near, Near)));

    [Fact]
    public void WheneverTimeRunsOutEveryLegHasARouteBeforeAnyIsRefinedAndAReplayIsTheSame()
    {
        Itinerary itinerary = Through(Far, new(10, 3), Near);
        Solve(request, itinerary);
        List<PlanStatus> seen = [];
        for (int readings = 1; !seen.Contains(PlanStatus.Complete); readings += 1 + readings / 2)
        {
            Deadline deadline = new Deadline(new StepClock { ReadingsLeft = readings }).Start(250);
            bool hasRefined = false;
            Plan plan = TourPlanner.Solve(planner, request, itinerary, deadline, leg =>
            {
                hasRefined = true;
                return PlanMaker.Solve(planner, leg, deadline);
            });
            seen.Add(plan.Status);
            Plan again = TourPlanner.Solve(planner, request, itinerary, Unlimited().Repeat(deadline.Cuts));
            Assert.Equal(plan.Options.Select(CostsOf), again.Options.Select(CostsOf));
            if (plan.Status == PlanStatus.TimedOut)
                Assert.False(hasRefined);
            else
                AssertSound(plan);
        }

        Assert.Equal([PlanStatus.TimedOut, PlanStatus.Partial, PlanStatus.Complete], seen.Distinct());
    }

    [Fact]
    public void AChoiceIsLeftWhenNoTimeIsLeftForSumming()
    {
        Deadline deadline = Unlimited();
        Plan plan = TourPlanner.Solve(planner, request, Through(Far, Near, Home), deadline, leg =>
        {
            deadline.Cancel();
            return PlanMaker.Solve(planner, leg, deadline);
        });
        Assert.Equal(PlanStatus.Partial, plan.Status);
        Assert.InRange(plan.Options.Length, 6, 13);
        AssertSound(plan);
    }

    [Fact]
    public void AStopThatCannotBeReachedIsNamedOrMovedWithinTheTolerance()
    {
        var outside = new TourStop(new Point2(-0.5, 3)) { Name = "Gate" };
        Itinerary itinerary = Itinerary.Of([new TourStop(Near), outside, new TourStop(Far)], laps: 2);
        Plan plan = Solve(request, itinerary);
        Assert.Equal((PlanStatus.GoalUnknown, 1), (plan.Status, plan.Tour.UnreachableStop));
        Assert.Contains("stop 2 ('Gate')", plan.Message);

        Plan moved = Solve(request, itinerary with { Tolerance = 3 });
        Assert.InRange(moved.Tour.Itinerary.Stops[1].Point.DistanceTo(outside.Point), 0.5, 3);
        AssertSound(moved);
    }

    [Fact]
    public void OnlyTheFirstLegLeavesByADeparture()
    {
        Point2 end = Home + new Point2(0.3, 0);
        var departure = new Departure(
            [new Waypoint(Home), new Waypoint(end)],
            new Pose2(end.X, end.Y, 0),
            DepartureEnd.InTheOpen
        );
        Plan plan = Solve(request with { Departures = [departure] }, Through(Near, Home, Near));
        AssertSound(plan);
        Assert.All(plan.Options, option => Assert.Same(departure, option.Departure));
        Assert.Single(plan.PointsOf(0), point => point == end);
    }

    private static Deadline Unlimited() => new Deadline(TimeProvider.System).Start();

    private static Itinerary Through(params Point2[] points) =>
        Itinerary.Of(Array.ConvertAll(points, point => new TourStop(point)));

    private static Costs CostsOf(RouteOption option) => new(option.Distance, option.Exposure);

    private static double ErrorOf(IEnumerable<Costs> found, List<Costs> best) =>
        best.Max(exact => found.Min(near => near.ErrorFor(exact)));

    /// <summary>By brute force, and by rising exposure.</summary>
    private static List<Costs> BestPairings(IEnumerable<RouteOption[]> legs)
    {
        List<Costs> best = [default];
        foreach (RouteOption[] leg in legs)
        {
            Costs[] all = [.. best.SelectMany(sum => leg.Select(option => sum + CostsOf(option)))];
            Array.Sort(Array.ConvertAll(all, sum => sum.Exposure), all);
            best = [];
            foreach (Costs sum in all)
            {
                if (best.Count == 0 || sum.Distance < best[^1].Distance)
                    best.Add(sum);
            }
        }

        return best;
    }

    private PlanRequest LimitedTo(double exposure) =>
        request with
        {
            Search = request.Search with { Limit = Units.OfLimit(exposure) },
        };

    private Plan Solve(PlanRequest asked, Itinerary itinerary) =>
        TourPlanner.Solve(planner, asked, itinerary, Unlimited());

    /// <summary>Each route passes through its stops, costs what it says, and is beaten by no other.</summary>
    private void AssertSound(Plan plan)
    {
        Itinerary itinerary = plan.Tour.Itinerary;
        Assert.NotEmpty(plan.Options);
        Assert.Distinct(plan.Waypoints);
        foreach ((int index, RouteOption option) in plan.Options.Index())
        {
            Point2[] points = plan.PointsOf(index);
            Assert.Equal(
                itinerary.Visits.Select(stop => itinerary.Stops[stop].Point),
                option.Legs.Select(leg => points[leg.End])
            );
            Assert.Equal(points.Length - 1, option.Legs[^1].End);
            Assert.Equal(option.Distance, points.Zip(points[1..], (from, to) => from.DistanceTo(to)).Sum(), 1e-3);
            Assert.Equal(option.Exposure, points.Zip(points[1..], request.Exposure.Along).Sum(), 1e-4);
        }

        Assert.All(plan.Options.Zip(plan.Options[1..]), pair =>
            Assert.True(pair.First.Exposure < pair.Second.Exposure && pair.First.Distance > pair.Second.Distance)
        );
    }
}
