namespace VehiclePlanner.Tests;

public sealed class TerrainSightTests
{
    private const int Width = 150;
    private const int Height = 110;

    [Theory]
    [InlineData(70.3, 52.8, 2, 0.5)]
    [InlineData(0.5, 0.5, 6, 0.5)]
    [InlineData(149.9, 30, 1, 2)]
    [InlineData(40, 109, 10, 0)]
    public void AnObserverSeesWhatAStraightLineOverTheHillsReaches(double x, double y, double height, double target)
    {
        OccupancyGrid map = MapOf(Hills);
        var eye = new Eye(new(x, y), height, target);
        Viewshed viewshed = Finished(map, eye);
        int hidden = 0;
        int seen = 0;
        foreach (Point2 centre in Centres().Where(centre => centre.DistanceTo(eye.Position) > 5))
        {
            double clearance = LeastClearance(eye, map.HeightAt(eye.Position), centre);
            if (Math.Abs(clearance) < 0.1)
                continue;
            Assert.True(clearance > 0 == viewshed.Sees((int)centre.X, (int)centre.Y), $"{centre}: {clearance}");
            hidden += clearance < 0 ? 1 : 0;
            seen += clearance > 0 ? 1 : 0;
        }

        Assert.True(hidden > 500 && seen > 100, $"{hidden} hidden, {seen} seen");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.2)]
    public void APlaneHidesNothingEvenFromAnEyeOnTheGround(double slope)
    {
        Viewshed viewshed = Finished(MapOf(point => 2000 + slope * (point.X - point.Y)), new Eye(new(70.5, 50.5)));

        // Beyond the outermost centres the ground is taken to be level, which a sloping plane is not.
        IEnumerable<Point2> inner = Centres()
            .Where(centre => centre is { X: > 1 and < Width - 1, Y: > 1 and < Height - 1 });
        Assert.DoesNotContain(inner, centre => !viewshed.Sees((int)centre.X, (int)centre.Y));
    }

    /// <summary>
    /// A line from 2 m up, over a bank 1 m high at 20 m, comes down to 0.5 m at 30 m and to 0 at 40 m.
    /// </summary>
    [Theory]
    [InlineData(2, 0.5, 30)]
    [InlineData(2, 0, 40)]
    [InlineData(5, 0, 25)]
    public void ABanksShadowIsAsLongAsTheTwoHeightsMakeIt(double height, double target, int shadowEnd)
    {
        OccupancyGrid map = MapOf(point => (int)point.X == 20 ? 1 : 0);
        var threat = new Threat("t", new(0.5, 50.5), 1, LineOfSight: true) { Height = height };
        var field = new ExposureField(map, new ExposureSources([threat]) { TargetHeight = target });
        Assert.True(field.Prepare(Fronts.NoDeadline));
        Assert.Equal(
            Enumerable.Range(21, shadowEnd - 21),
            Enumerable.Range(0, Width).Where(x => !field.Sees(0, new(x + 0.5, 50.5)))
        );
    }

    [Fact]
    public void AWallHidesFromAnyHeightAndABarrierFromNone()
    {
        var eye = new Eye(new(5, 50), Height: 100);
        Assert.False(Finished(MapOf(_ => 0, OccupancyGrid.Occupied), eye).Sees(100, 50));
        Assert.True(Finished(MapOf(_ => 0, OccupancyGrid.Barrier), eye).Sees(100, 50));
    }

    [Fact]
    public void GroundOfUnknownHeightGivesNoCover()
    {
        OccupancyGrid map = MapOf(point =>
            (int)point.X switch
            {
                10 or 40 => double.NaN,
                20 => 30,
                _ => -50,
            }
        );
        Viewshed onKnownGround = Finished(map, new Eye(new(5, 50), 2, 0.5));
        Assert.Equal([true, false, true, false], ((int[])[15, 30, 40, 50]).Select(x => onKnownGround.Sees(x, 50)));
        Assert.True(Finished(map, new Eye(new(10.5, 50), 2, 0.5)).Sees(30, 50));
        Assert.True(Finished(map, new Eye(new(-3, 50), 2, 0.5)).Sees(30, 50));
        Assert.Contains("no height", new Threat("t", new(10.5, 50), 1, LineOfSight: true).PlacementWarning(map));
    }

    [Fact]
    public void ARangeSavesWorkAndChangesNothingWithinIt()
    {
        OccupancyGrid map = MapOf(Hills);
        var eye = new Eye(new(70.3, 52.8), 2, 0.5);
        Viewshed whole = Finished(map, eye);
        Viewshed near = Finished(map, eye with { Range = 30 });
        IEnumerable<Point2> inRange = Centres().Where(centre => centre.DistanceTo(eye.Position) < 30.8);
        Assert.All(inRange, at => Assert.Equal(whole.Sees((int)at.X, (int)at.Y), near.Sees((int)at.X, (int)at.Y)));
        Assert.True(whole.Eye.StandsFor(near.Eye));
        Assert.False(near.Eye.StandsFor(whole.Eye));
    }

    [Fact]
    public void AWalkThatSkipsBlocksFindsTheSameStretchesAsOneThroughEveryCell()
    {
        Viewshed viewshed = Finished(MapOf(Hills), new Eye(new(70.3, 52.8), 8, 0.5));
        var random = new SeededRandom(5);
        int alike = 0;
        for (int trial = 0; trial < 3000; trial++)
        {
            Point2 from = new(random.Between(0, Width), random.Between(0, Height));
            Point2 far = new(trial % 7 == 0 ? from.X : random.Between(0, Width), random.Between(0, Height));
            Point2 to = from.Toward(far, trial % 2 == 0 ? 1 : 0.1);
            double share = SeenShareByCells(viewshed, from, to);
            double walked = 0;
            for (SightWalk walk = viewshed.Walk(from, to); walk.MoveNext(); )
                walked += walk.IsSeen ? walk.End - walk.Start : 0;
            Assert.Equal(share, walked, 1e-9);
            if (!viewshed.IsAllAlike(from, to, out bool isSeen))
                continue;
            Assert.Equal(isSeen ? 1 : 0, share, 1e-9);
            alike++;
        }

        Assert.InRange(alike, 100, 2900);
    }

    private static double SeenShareByCells(Viewshed viewshed, Point2 from, Point2 to)
    {
        double share = 0;
        bool isSeen = false;
        for (var walk = new CellWalk(from, to); walk.MoveNext(); )
        {
            if (viewshed.Sees(walk.X, walk.Y) == isSeen)
                continue;
            isSeen = !isSeen;
            share += isSeen ? 1 - walk.Entry : walk.Entry - 1;
        }

        return share;
    }

    private static double Hills(Point2 point) =>
        300 + 3 * Math.Sin(point.X / 11) * Math.Cos(point.Y / 14) + 2 * Math.Sin((point.X + 2 * point.Y) / 23);

    /// <summary>How far the sight line stays above the true hills, in metres.</summary>
    private static double LeastClearance(Eye eye, double groundAtEye, Point2 target)
    {
        const int steps = 100;
        double start = groundAtEye + eye.Height;
        double rise = Hills(target) + eye.TargetHeight - start;
        double least = double.PositiveInfinity;
        for (int step = 1; step < steps; step++)
        {
            double share = (double)step / steps;
            least = Math.Min(least, start + share * rise - Hills(eye.Position.Toward(target, share)));
        }

        return least;
    }

    private static IEnumerable<Point2> Centres() =>
        Enumerable.Range(0, Width * Height).Select(cell => new Point2(cell % Width + 0.5, cell / Width + 0.5));

    /// <summary>Cells of 1 m. Those from x = 60 to 61 have the given value.</summary>
    private static OccupancyGrid MapOf(Func<Point2, double> heightAt, sbyte line = OccupancyGrid.Free)
    {
        sbyte[] cells = [.. Centres().Select(centre => (int)centre.X == 60 ? line : OccupancyGrid.Free)];
        return new OccupancyGrid(Width, Height, 1, default, cells)
        {
            Heights = [.. Centres().Select(centre => (float)heightAt(centre))],
        };
    }

    private static Viewshed Finished(OccupancyGrid map, Eye eye)
    {
        var viewshed = new Viewshed(map, eye);
        while (!viewshed.IsComplete)
            viewshed.Advance();
        return viewshed;
    }
}
