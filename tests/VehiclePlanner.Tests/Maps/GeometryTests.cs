namespace VehiclePlanner.Tests;

public sealed class GeometryTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void ClearanceIsCloseToTheTruthAndNeverAboveIt(int seed)
    {
        OccupancyGrid map = Grids.Cluttered(seed);
        var field = ClearanceField.ForDriving(map, allowUnknown: false);
        var random = new SeededRandom(seed);
        int clearCount = 0;
        for (int trial = 0; trial < 500; trial++)
        {
            Point2 from = map.FromCells(new(random.Between(-2, 122), random.Between(-2, 92)));
            Point2 to = from + Point2.Polar(random.Between(0, 3), random.Between(0, 7));
            double truth = Grids.Clearance(map, from, 5);
            double along = Grids.ClearanceAlong(map, from, to, 0.5);
            Assert.InRange(field.At(from), truth - 0.08, truth + 1e-9);
            bool isClear = field.IsClear(from, to, 0.3);
            Assert.True(isClear ? along >= 0.3 : along < 0.38, $"{from} to {to} has {along} m");
            clearCount += isClear ? 1 : 0;
        }

        Assert.InRange(clearCount, 50, 450);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(5)]
    public void AnObserverSeesTheCellsThatARayReaches(int seed)
    {
        OccupancyGrid map = Grids.Cluttered(seed);
        Point2 eye = Enumerable
            .Range(30, 60)
            .Select(x => new Point2(x + 0.37, 45.21))
            .First(cell => map[(int)cell.X, (int)cell.Y] == 0);
        var viewshed = new Viewshed(map, new Eye(map.FromCells(eye)));
        while (!viewshed.IsComplete)
            viewshed.Advance();

        int hidden = 0;
        foreach (
            (int x, int y) in Enumerable
                .Range(0, map.Cells.Length)
                .Where(cell => map.Cells[cell] == 0)
                .Select(cell => (cell % map.Width, cell / map.Width))
        )
        {
            bool isReached = true;
            for (var walk = new CellWalk(eye, new(x + 0.5, y + 0.5)); walk.MoveNext(); )
                isReached &= map[walk.X, walk.Y] == 0;
            Assert.True(isReached == viewshed.Sees(x, y), $"cell {x}, {y}");
            hidden += isReached ? 0 : 1;
        }

        Assert.InRange(hidden, 100, map.Cells.Length - 100);
    }

    // The lengths of a degree on WGS 84 are those of the usual tables.
    [Theory]
    [InlineData(0, 0, 111_319.5, 110_574.3)]
    [InlineData(45, 6, 78_846.8, 111_131.8)]
    [InlineData(-60, 180, 55_800.0, 111_412.3)]
    public void ThePlaneHasNoSeamAtTheEquatorAZoneBoundaryOrTheDateLine(
        double latitude,
        double longitude,
        double metresEast,
        double metresNorth
    )
    {
        var datum = new Datum(latitude, longitude, 0);
        foreach (double step in (double[])[-0.001, 0.001])
        {
            Point2 point = datum.ToMap(new(latitude + step, Math.IEEERemainder(longitude + step, 360)));
            Assert.Equal(step * metresEast, point.X, 0.005);
            Assert.Equal(step * metresNorth, point.Y, 0.005);
            Assert.Equal(0, datum.ToMap(datum.ToLatLon(point)).DistanceTo(point), 1e-6);
        }
    }

    [Fact]
    public void TheDatumsYawTurnsPositionsAndHeadings()
    {
        var northward = new Datum(0, 0, 90);
        Assert.Equal(0, northward.ToMap(new(0.001, 0)).DistanceTo(new(110.574, 0)), 0.005);
        Assert.Equal(-Math.PI / 2, northward.ToYaw(90), 1e-12);
        Assert.True(northward.ToMap(new(0, 180)).Length > 1e6);
    }
}
