namespace VehiclePlanner.Tests;

public sealed class SmoothingTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void ACurveIsClearAndNeitherLongerNorMoreExposedWhereverItsTimeRunsOut(int seed)
    {
        OccupancyGrid map = Grids.Cluttered(seed);
        var planner = new RoutePlanner(
            map,
            new()
            {
                Nodes = 800,
                Levels = 32,
                RobotRadius = 0.25,
                ClearanceMargin = 0.05,
            },
            TimeProvider.System
        );
        (Point2 start, Point2 goal) = planner.Roadmap.FarApartNodes().Value;
        var field = new ExposureField(
            map,
            [new("a", start.Toward(goal, 0.5), 1), new("b", map.FromCells(new(60, 70)), 2, 0.5, LineOfSight: true)]
        );
        var request = new PlanRequest(start, goal, field, ObstacleSet.None, new(32));
        Plan plan = PlanMaker.Solve(planner, request with { PolishScope = PolishScope.None }, Fronts.NoDeadline);
        double Bending(Point2[] points) =>
            Enumerable.Range(1, points.Length - 2).Sum(at => Math.Pow(MotionLimits.BendAt(points, at), 2));

        foreach (int option in (int[])[0, plan.Options.Length / 2, plan.Options.Length - 1])
        {
            foreach (int cut in (int[])[1, 3, 20, Deadline.Never])
            {
                Point2[] route = plan.PointsOf(option);
                Point2[] curve = Smoother.Smooth(
                    route,
                    new(planner.Clearance, ObstacleSet.None),
                    field,
                    0.3,
                    Fronts.NoDeadline.Repeat([0, 0, cut])
                );
                (Point2 From, Point2 To)[] legs = [.. curve.Zip(curve[1..])];
                Assert.Equal((start, goal), (curve[0], curve[^1]));
                Assert.InRange(legs.Sum(leg => leg.From.DistanceTo(leg.To)), 0, plan.Options[option].Distance + 1e-4);
                Assert.InRange(legs.Sum(leg => field.Along(leg.From, leg.To)), 0, plan.Options[option].Exposure + 1e-9);
                Assert.All(legs, leg => Assert.True(Grids.ClearanceAlong(map, leg.From, leg.To, 0.4) >= 0.3));
                Assert.InRange(Bending(curve), 0, Bending(route) * (cut == Deadline.Never ? 0.4 : 1.5));
            }
        }
    }

    [Fact]
    public void ACornerThatIsLeftIsTurnedOnTheSpotWithinTheLimits()
    {
        OccupancyGrid map = Grids.Of(10, 10, 0.1, (_, _) => false);
        var field = new ExposureField(map, []);
        var limits = new MotionLimits();
        var around = new Surroundings(ClearanceField.ForDriving(map, false), ObstacleSet.None);
        var course = new Trajectory(
            Curve.Through(
                Smoother.Smooth(
                    [new(2, 2), new(5, 2), new(3, 5)],
                    around,
                    field,
                    0.3,
                    Fronts.NoDeadline.Repeat([0, 0, 1])
                )
            ),
            limits,
            field
        );
        Assert.Equal([new(2, 2), new(5, 2), new Point2(3, 5)], course.Points.Where((_, at) => course.Speeds[at] == 0));

        var follower = new MpcController(limits);
        Queue<Twist> delayed = new(new Twist[5]);
        Pose2 pose = new(2, 2, 0);
        for (int tick = 0; tick < 1000; tick++)
        {
            course.Follow(pose.Position);
            Twist before = follower.LastSent;
            Twist next = follower.Steer(course, pose);
            Assert.True(
                course.CrossTrack < 0.08
                    && next.Speed >= 0
                    && next.Speed - before.Speed <= limits.Acceleration * 0.0201
                    && Math.Abs(next.TurnRate) <= limits.MaxTurnRate
            );
            follower.Send(next);
            delayed.Enqueue(next);
            (double speed, double turnRate) = delayed.Dequeue();
            pose = pose.Advanced(speed * MpcController.Period, turnRate * MpcController.Period);
        }

        Assert.Equal(0, pose.Position.DistanceTo(new(3, 5)), 0.05);
    }
}
