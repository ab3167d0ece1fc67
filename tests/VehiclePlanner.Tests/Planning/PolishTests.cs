namespace VehiclePlanner.Tests;

public sealed class PolishTests
{
    private const double Radius = 0.3;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void PolishedRoutesAreClearTrulyPricedAndNowhereWorseThanRoughOnes(int seed)
    {
        (RoutePlanner planner, PlanRequest request) = Scene(seed);
        Plan rough = Solve(planner, request with { PolishScope = PolishScope.None });
        Plan plan = Solve(planner, request);

        Assert.Equal((PlanStatus.Complete, PolishStatus.Complete), (plan.Status, plan.Polish));
        AssertValid(plan, planner, request, optionsChecked: 6);
        AssertNowhereWorse(plan, rough);
        Assert.True(plan.Options[^1].Distance < 0.999 * rough.Options[^1].Distance);
        Assert.InRange(SizeOf(plan), 0, 1.1 * Math.Max(SizeOf(rough), 20_000));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void ADeadlineAtAnyCheckLeavesAValidAnswer(int seed)
    {
        (RoutePlanner planner, PlanRequest request) = Scene(seed);
        PlanRequest unpolished = request with { PolishScope = PolishScope.None };
        Plan rough = Solve(planner, unpolished);
        int cutShort = 0;
        for (int cut = 1; ; cut += 1 + cut / 4)
        {
            Plan plan = PlanMaker.Solve(planner, request, Fronts.NoDeadline.Repeat([cut, Deadline.Never]));
            AssertValid(plan, planner, request, optionsChecked: 2);
            if (plan.Status == PlanStatus.Complete)
                AssertNowhereWorse(plan, rough);
            if (plan.Polish == PolishStatus.Complete)
                break;
            cutShort += plan.Status == PlanStatus.Complete ? 1 : 0;
        }

        Assert.InRange(cutShort, 3, 100);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void PolishingAllocatesNothing(int seed)
    {
        (RoutePlanner planner, PlanRequest request) = Scene(seed);
        RouteOption[] options = Solve(planner, request).Options;
        request = Within(request, options[options.Length / 2].Exposure);
        Solve(planner, request);
        Deadline deadline = Fronts.NoDeadline;

        long before = GC.GetAllocatedBytesForCurrentThread();
        GroundFront front = planner.Polish(request, planner.Solve(request, deadline), deadline);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.NotNull(front.PolishedAt(front.Count - 1));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    public void ALimitIsNeverPassedAndAdmitsWhatWasOfferedWithout(int seed)
    {
        (RoutePlanner planner, PlanRequest request) = Scene(seed);
        RouteOption[] offered = Solve(planner, request).Options;
        foreach (RouteOption option in (RouteOption[])[offered[0], offered[offered.Length / 2]])
        {
            PlanRequest limited = Within(request, option.Exposure);
            Plan plan = Solve(planner, limited);
            Assert.InRange(plan.Options[^1].Exposure, 0, option.Exposure);
            Assert.InRange(plan.Options[^1].Distance, 0, option.Distance);
            AssertNowhereWorse(plan, Solve(planner, limited with { PolishScope = PolishScope.None }));

            RouteOption quick = Solve(planner, limited with { PolishScope = PolishScope.Shortest }).Options[^1];
            Assert.InRange(quick.Exposure, 0, option.Exposure);
        }

        Plan refused = Solve(planner, Within(request, offered[0].Exposure / 2));
        Assert.Equal(PlanStatus.LimitTooLow, refused.Status);
        Assert.InRange(refused.LeastExposure.Value, 0.99 * offered[0].Exposure, offered[0].Exposure);
        Assert.NotEmpty(Solve(planner, Within(request, refused.LeastExposure.Value)).Options);
    }

    [Fact]
    public void ARefinedRangeIsOfferedMoreFinelyAndKeptTo()
    {
        (RoutePlanner planner, PlanRequest request) = OpenGround();
        RouteOption[] whole = Solve(planner, request).Options;
        (double from, double to) = (whole[40].Exposure, whole[55].Exposure);
        var range = new SearchOptions(768, Units.OfLimit(to), From: Units.OfLimit(from));
        Plan refined = Solve(planner, request with { Search = range, PolishScope = PolishScope.Range });
        Assert.InRange(refined.Options.Length, 24, 200);
        Assert.All(refined.Options, option => Assert.InRange(option.Exposure, from, to));
        Assert.InRange(refined.Options[0].Distance, 0, 1.001 * whole[40].Distance);
    }

    [Fact]
    public void AFrontThatIsTooDearToPolishSaysSo()
    {
        (RoutePlanner planner, PlanRequest request) = Scene(2);
        IEnumerable<Threat> crowd = planner
            .Roadmap.Nodes.Take(200)
            .Select((node, index) => new Threat($"{index}", node, 1, 0.5, LineOfSight: true));
        Plan plan = Solve(planner, request with { Exposure = new(planner.Map, crowd) });
        Assert.Equal((PlanStatus.Complete, PolishStatus.Partial), (plan.Status, plan.Polish));
    }

    [Fact]
    public void ALimitOfDistanceIsKeptToo()
    {
        (RoutePlanner planner, PlanRequest request) = OpenGround();
        var swapped = new SearchOptions(768, Units.OfLimit(20, CostOrder.Swapped), Order: CostOrder.Swapped);
        Plan plan = Solve(planner, request with { Search = swapped });
        Assert.InRange(plan.Options[0].Distance, 19.9, 20);
    }

    [Fact]
    public void OnOpenGroundTheFrontIsTheTrueOne()
    {
        (RoutePlanner planner, PlanRequest request) = OpenGround();
        Plan plan = Solve(planner, request);
        Costs[] truth = [.. Enumerable.Range(0, 41).Select(step => BestPastOneThreat(0.3 * Math.Pow(1.31, step)))];
        double[] errors = Errors(truth, plan);
        Assert.InRange(errors[^1], 0, 0.003);
        Assert.InRange(errors[errors.Length / 2], 0, 0.001);
        Assert.InRange(errors[0], -1e-4, 1);
    }

    [Theory]
    [InlineData("course", 0.006, 0.002)]
    [InlineData("site", 0.006, 0.002)]
    [InlineData("observers", 0.01, 0.0033)]
    public void TheScenariosAreCloseToTheBestKnownFronts(string name, double worst, double median)
    {
        Costs[] best =
        [
            .. File.ReadLines(Repository.Data($"fronts/ground/{name}.front"))
                .Select(line => Array.ConvertAll(line.Split(), double.Parse))
                .Select(point => new Costs(point[0], point[1])),
        ];
        string path = Repository.PathOf($"config/scenarios/{name}.json");
        Scenario scenario = Scenario.Read(JsonInput.Load(path), path);
        var planner = new RoutePlanner(MapFile.Load(scenario.MapFile), scenario.Planner, TimeProvider.System);
        var field = new ExposureField(planner.Map, scenario.Threats);
        var request = new PlanRequest(scenario.Start.Value, scenario.Goal.Value, field, ObstacleSet.None, new(768));
        Plan plan = Solve(planner, request);

        double[] errors = Errors(best, plan);
        Assert.InRange(errors[^1], 0, worst);
        Assert.InRange(errors[errors.Length / 2], -1, median);
        Assert.InRange(SizeOf(plan), 0, SizeOf(Solve(planner, request with { PolishScope = PolishScope.None })));
    }

    [Fact]
    public void ADoorWithLittleToSpareIsStillPolished()
    {
        OccupancyGrid map = Grids.Of(20, 12, 0.05, (x, y) => x is > 9 and < 11 && y is not (> 9 and < 10.6));
        var planner = new RoutePlanner(map, new() { Nodes = 400 }, TimeProvider.System);
        var request = new PlanRequest(new(2, 2), new(18, 2), new(map, []), ObstacleSet.None, new(64));

        // Two tangents and two arcs of 0.75 m round the door's posts, and 2 m between those.
        double tangent = Math.Sqrt(7 * 7 + 7 * 7 - 0.75 * 0.75);
        double arc = 0.75 * (Math.PI / 4 + Math.Atan(0.75 / tangent));
        double least = 2 * (tangent + arc) + 2;
        Assert.InRange(Assert.Single(Solve(planner, request).Options).Distance, least, 1.002 * least);
    }

    private static Plan Solve(RoutePlanner planner, PlanRequest request) =>
        PlanMaker.Solve(planner, request, Fronts.NoDeadline);

    private static PlanRequest Within(PlanRequest request, double limit) =>
        request with
        {
            Search = request.Search with { Limit = Units.OfLimit(limit) },
        };

    /// <summary>Odd seeds have a smooth cost. Even ones have edges, and every third has a post that is not on the map.</summary>
    private static (RoutePlanner, PlanRequest) Scene(int seed)
    {
        OccupancyGrid map = Grids.Cluttered(seed);
        var settings = new PlannerSettings
        {
            Nodes = 600,
            Levels = 64,
            RobotRadius = Radius,
            ClearanceMargin = 0,
            Seed = seed,
        };
        var planner = new RoutePlanner(map, settings, TimeProvider.System);
        (Point2 start, Point2 goal) = planner.Roadmap.FarApartNodes().Value;
        Threat[] threats =
        [
            new("a", start.Toward(goal, 0.4), 1, 0.2) { Range = seed % 4 == 0 ? 3 : double.PositiveInfinity },
            new("b", map.FromCells(new(60, 20)), 3, 0.5, 6, LineOfSight: seed % 2 == 0),
        ];
        var posts = new ObstacleSet(1, discRadius: 0.1);
        if (seed % 3 == 0)
            posts.Add(start.Toward(goal, 0.6));
        return (planner, new PlanRequest(start, goal, new(map, threats), posts, new(64)));
    }

    /// <summary>The start and the goal are 10 m from a threat, a third of the way round it.</summary>
    private static (RoutePlanner, PlanRequest) OpenGround()
    {
        OccupancyGrid map = Grids.Of(40, 36, 0.1, (_, _) => false);
        var threat = new Point2(20, 10);
        var request = new PlanRequest(
            threat + Point2.Polar(10, 150 * Angles.Degree),
            threat + Point2.Polar(10, 30 * Angles.Degree),
            new ExposureField(map, [new("a", threat, 1)]),
            ObstacleSet.None,
            new(768)
        );
        return (new RoutePlanner(map, new(), TimeProvider.System), request);
    }

    /// <summary>
    /// The costs of the best route on <see cref="OpenGround"/> for a weight, by Bouguer's law of rays: along it,
    /// radius × price × the sine of its angle to the radius is constant.
    /// </summary>
    private static Costs BestPastOneThreat(double weight)
    {
        const int Steps = 400;
        double Invariant(double radius) => radius + weight / radius;

        (double Angle, Costs Costs) HalfRoute(double turningRadius)
        {
            (double angle, Costs costs) = (0, default);
            for (double share = 0.5 / Steps; share < 1; share += 1.0 / Steps)
            {
                double radius = turningRadius + (10 - turningRadius) * share * share;
                double sine = Invariant(turningRadius) / Invariant(radius);
                double metres = Math.Abs(10 - turningRadius) * 2 * share / Steps / Math.Sqrt(1 - sine * sine);
                angle += metres * sine / radius;
                costs += new Costs(metres, metres / (radius * radius));
            }

            return (angle, costs);
        }

        (double near, double far) = (10, Math.Sqrt(weight));
        for (int halving = 0; halving < 40; halving++)
        {
            double middle = (near + far) / 2;
            (near, far) = HalfRoute(middle).Angle < 60 * Angles.Degree ? (middle, far) : (near, middle);
        }

        return HalfRoute(near).Costs + HalfRoute(near).Costs;
    }

    private static double[] Errors(Costs[] best, Plan plan) =>
        [
            .. best.Select(point =>
                    plan.Options.Min(near => Math.Max(near.Distance / point.Distance, near.Exposure / point.Exposure))
                    - 1
                )
                .Order(),
        ];

    private static int SizeOf(Plan plan) => Core.Json.Object(json => PlanJson.WriteRoutes(json, plan)).Length;

    private static void AssertNowhereWorse(Plan plan, Plan rough) =>
        Assert.All(rough.Options, old =>
            Assert.Contains(plan.Options, option => option.Distance <= old.Distance && option.Exposure <= old.Exposure)
        );

    /// <summary>Clearance and exposure are worked out here by brute force, which is slow, so only some are.</summary>
    private static void AssertValid(Plan plan, RoutePlanner planner, PlanRequest request, int optionsChecked)
    {
        Assert.Equal(plan.Status is PlanStatus.Complete or PlanStatus.Partial, plan.Options.Length > 0);
        foreach ((RouteOption safer, RouteOption shorter) in plan.Options.Zip(plan.Options.Skip(1)))
            Assert.True(safer.Exposure < shorter.Exposure && safer.Distance > shorter.Distance);

        for (int option = 0; option < plan.Options.Length; option++)
        {
            Point2[] route = plan.PointsOf(option);
            (Point2 From, Point2 To)[] legs = [.. route.Zip(route[1..])];
            Assert.Equal((request.Start, request.Goal), (route[0], route[^1]));
            Assert.Equal(legs.Sum(leg => leg.From.DistanceTo(leg.To)), plan.Options[option].Distance, 1e-4);
            Assert.Equal(
                legs.Sum(leg => request.Exposure.Along(leg.From, leg.To)),
                plan.Options[option].Exposure,
                1e-6
            );
            Assert.All(legs, leg => Assert.True(planner.Clearance.IsClear(leg.From, leg.To, Radius)));
            foreach (Point2 post in request.Obstacles.Centres)
                Assert.True(legs.Min(leg => post.SquaredDistanceToSegment(leg.From, leg.To)) >= 0.4 * 0.4 - 1e-9);
            if (option % (1 + plan.Options.Length / optionsChecked) != 0)
                continue;

            Assert.All(legs, leg => Assert.True(Grids.ClearanceAlong(planner.Map, leg.From, leg.To, 0.4) >= Radius));
            double integral = legs.Sum(leg => Integrate(request.Exposure, leg.From, leg.To));
            Assert.Equal(1, plan.Options[option].Exposure / integral, 0.002);
        }
    }

    private static double Integrate(ExposureField field, Point2 from, Point2 to)
    {
        int steps = 1 + (int)(from.DistanceTo(to) / 0.001);
        double sum = Enumerable.Range(0, steps).Sum(step => field.LevelAt(from.Toward(to, (step + 0.5) / steps)));
        return sum * from.DistanceTo(to) / steps;
    }
}
