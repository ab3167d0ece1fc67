namespace VehiclePlanner.Tests;

public sealed class ClimbTests
{
    [Fact]
    public void ASlopeCostsItsRiseOneWayAndNothingBackOrAlongIt()
    {
        var climb = new Climb(Hill.MapOf(20, 20, 1, point => (point.X + point.Y) / 8));
        Assert.Equal(2.5, climb.Along(new(2, 3), new(15, 10)), 1e-9);
        Assert.Equal(0, climb.Along(new(15, 10), new(2, 3)));
        Assert.Equal(0, climb.Along(new(2.25, 17), new(16.25, 3)));
        Assert.Equal(0, climb.Along(new(5, 5), new(5, 5)));
        Assert.Equal(Math.Sqrt(2) / 8, climb.MostPerMetreAt(new(5, 5)), 1e-9);
    }

    [Fact]
    public void OnRoughGroundItIsTheSumOfEveryRiseHoweverTheWayIsDivided()
    {
        var random = new Random(3);
        OccupancyGrid map = Hill.MapOf(12, 9, 2, _ => random.NextDouble());
        var climb = new Climb(map);
        for (int trial = 0; trial < 200; trial++)
        {
            var from = new Point2(24 * random.NextDouble(), 18 * random.NextDouble());
            var to = new Point2(24 * random.NextDouble(), 18 * random.NextDouble());
            Point2 between = from.Toward(to, random.NextDouble());
            Assert.Equal(Hill.TrueClimb(map, [from, to]), climb.Along(from, to), 0.02);
            Assert.Equal(climb.Along(from, to), climb.Along(from, between) + climb.Along(between, to), 1e-9);
        }
    }

    [Fact]
    public void GroundOfUnknownHeightIsNoFreeWayUp()
    {
        OccupancyGrid map = Hill.MapOf(20, 4, 1, point => point.X is > 5 and < 15 ? double.NaN : point.X);
        Assert.Equal(16, new Climb(map).Along(new(2, 2), new(18, 2)), 1e-9);
    }

    [Fact]
    public void SmoothingDoesNotCutACornerOverAHill()
    {
        OccupancyGrid map = Hill.MapOf(64, 64, 0.25, point => Math.Max(0, Math.Min(11.875 - point.X, point.Y - 2.125)));
        var climb = new Climb(map);
        Point2[] route = [new(2, 2), new(12, 2), new(12, 12)];
        var around = new Surroundings(ClearanceField.ForDriving(map, false), ObstacleSet.None);
        double ClimbWith(Criterion[] criteria)
        {
            ExposureField field = ExposureField.Prepared(map, new([]) { Criteria = criteria });
            return Hill.TrueClimb(map, Smoother.Smooth(route, around, field, 0.5, Fronts.NoDeadline));
        }

        Assert.InRange(ClimbWith([]), 0.01, 1);
        Assert.Equal(0, ClimbWith([climb]), 1e-9);
    }
}
