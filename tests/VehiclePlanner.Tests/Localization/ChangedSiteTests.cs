using Shape = System.Func<double, double, bool>;

namespace VehiclePlanner.Tests;

/// <summary>Sites that differ from their maps, vehicles that are carried, and places that look alike.</summary>
public sealed class ChangedSiteTests
{
    private static readonly Shape Room = (x, y) => x is < 0.2 or > 19.8 || y is < 0.2 or > 11.8;
    private static readonly Shape Sheds = Any(Room, Box(5, 9, 8, 10), Box(11, 1, 12.5, 2.5), Box(17, 7, 18, 10));
    private static readonly Shape Lines = (x, y) => x is > 1 and < 16 && Math.Abs(y - 5.5) is > 1.4 and < 1.5;
    private static readonly Shape Cars = (x, y) =>
        x is > 4 and < 16 && x % 2.5 < 1.9 && Math.Abs(y - 5.5) is > 1.6 and < 4.4;
    private static readonly Shape Van = Box(8, 7.4, 13, 9);
    private static readonly Pose2 Start = new(2.5, 5.5, 0);

    [Theory]
    [InlineData("painted lines and a van")]
    [InlineData("cars have come")]
    [InlineData("cars have gone")]
    [InlineData("a painted pond")]
    public void AChangedSiteIsCrossedWithoutLosingThePose(string change)
    {
        (Shape map, Shape world) = change switch
        {
            "painted lines and a van" => (Any(Sheds, Lines), Any(Sheds, Van)),
            "cars have come" => (Sheds, Any(Sheds, Cars)),
            "cars have gone" => (Any(Sheds, Cars), Sheds),
            _ => (Any(Sheds, Box(3, 6.2, 15, 8.5)), Any(Sheds, Box(7, 2.5, 12, 4))),
        };
        foreach (Pose2 start in (Pose2[])[Start, Start with { X = 10 }])
        {
            ScanRig rig = new ScanRig(Grid(map), Grid(world), start).Placed();
            bool fails = rig.RunUntil(() => rig.Miss is not < 0.1, 16 - start.X, new Twist(1, 0));
            Assert.False(fails, $"It is {rig.Tracking} and {rig.Miss} m off at {rig.Truth}.");
            Assert.True(rig.IsLocked);
        }
    }

    [Fact]
    public void AVanThatComesOrGoesAtOnceIsNoKidnapping()
    {
        ScanRig rig = Rig(Sheds, Start with { X = 10 }).Placed();
        foreach (Shape world in (Shape[])[Any(Sheds, Van), Sheds])
        {
            rig.World = new World(Grid(world), default);
            Assert.False(rig.RunUntil(() => !rig.IsLocked || rig.Miss is not < 0.05, 1.5));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AKidnappingOfOneMetreIsNoticedInAnyDirection(bool haveCarsCome)
    {
        OccupancyGrid map = Grid(Sheds);
        OccupancyGrid world = haveCarsCome ? Grid(Any(Sheds, Cars)) : map;
        for (int eighth = 0; eighth < 8; eighth++)
        {
            ScanRig rig = new ScanRig(map, world, Start with { X = 9 }).Placed();
            rig.Truth = new Pose2(rig.Truth.Position + Point2.Polar(1, eighth * Math.Tau / 8), 0);
            Assert.True(rig.RunUntil(() => rig.Tracking == Tracking.Lost, 1), $"Unnoticed at {rig.Truth}.");
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    [InlineData(2.2)]
    [InlineData(4.5)]
    public void AKidnappingAlongACorridorIsNoticedByItsDoorways(double metres)
    {
        double[] doors = [21, 27.5, 31, 38];
        OccupancyGrid corridor = Grids.Of(60, 4, 0.05, (x, y) =>
            y < 0.8 || y > (doors.Any(door => Math.Abs(x - door) < 0.5) ? 3.3 : 3)
        );
        ScanRig rig = new ScanRig(corridor, corridor, new Pose2(29, 1.9, 0)).Placed();
        rig.Truth = rig.Truth with { X = 29 + metres };
        Assert.True(rig.RunUntil(() => rig.Tracking == Tracking.Lost, 1));
    }

    [Fact]
    public void ItFindsItselfWithNoPoseAndAfterBeingCarriedAndAllocatesNothing()
    {
        ScanRig rig = Rig(Sheds, Start);
        Assert.True(rig.RunUntil(() => rig.Miss is not null, 5));
        Assert.InRange(rig.Miss.Value, 0, 0.05);
        long warmUpBytes = rig.BytesAllocated;

        foreach (Pose2 place in (Pose2[])[new(8.5, 5.5, 0), new(17.5, 3, 2.5), new(3, 10, -1)])
        {
            int epoch = rig.Localizer.Estimate(rig.Now).Value.Epoch;
            rig.Truth = place;
            Assert.True(rig.RunUntil(() => rig.Miss is null, 1));
            Assert.True(rig.RunUntil(() => rig.Miss is not null, 8, new Twist(0.1, 0.2)));
            Assert.InRange(rig.Miss.Value, 0, 0.05);
            Assert.True(rig.Localizer.Estimate(rig.Now).Value.Epoch > epoch);
        }

        Assert.Equal(warmUpBytes, rig.BytesAllocated);
    }

    [Theory]
    [InlineData("bare")]
    [InlineData("with a van")]
    [InlineData("with a painted pond")]
    public void ASymmetricRoomNeverGivesAPose(string room)
    {
        Shape map = room == "with a painted pond" ? Any(Room, Box(4, 7, 9, 10)) : Room;
        Shape world = room == "with a van" ? Any(Room, Van) : Room;
        var rig = new ScanRig(Grid(map), Grid(world), new Pose2(6, 3, 0));
        Assert.False(rig.RunUntil(() => rig.Miss is not null, 12, new Twist(0.8, 0.3)));
    }

    [Fact]
    public void AmongRoomsThatAreAlikeItWaitsUntilItSeesWhatTellsThemApart()
    {
        Shape partitions = (x, y) => y < 6 && x % 4 < 0.2;
        Shape fronts = (x, y) => y is > 5.8 and < 6 && x % 4 is < 1.2 or > 2.6;
        ScanRig rig = Rig(Any(Room, partitions, fronts, Box(2, 10, 7, 12)), new Pose2(9.9, 2, -Math.PI / 2));
        Assert.False(rig.RunUntil(() => rig.Miss is not null, 4));
        Assert.True(rig.RunUntil(() => rig.Miss is not null, 16, new Twist(-0.5, 0)));
        Assert.InRange(rig.Miss.Value, 0, 0.05);
    }

    [Fact]
    public void ALargeSiteIsSearchedToItsFarCorner()
    {
        OccupancyGrid site = Grids.Of(300, 300, 0.1, (x, y) => x > 280 && y > 288 && Sheds(x - 280, y - 288));
        var rig = new ScanRig(site, site, new Pose2(289, 293, 1));
        Assert.True(rig.RunUntil(() => rig.Miss is not null, 120));
        Assert.InRange(rig.Miss.Value, 0, 0.1);
        TestContext.Current.TestOutputHelper.WriteLine($"Found after {rig.Now:0.0} s");
    }

    [Theory]
    [InlineData(0, 1.5)]
    [InlineData(-1, 0)]
    [InlineData(5, -4)]
    public void ScansThatDoNotFitWhereGpsSaysFindTheTruePlace(double east, double north)
    {
        ScanRig rig = Rig(Sheds, Start);
        rig.GpsError = new Point2(east, north);
        Assert.True(rig.RunUntil(() => rig.IsLocked, 5));
        Assert.False(rig.RunUntil(() => !rig.IsLocked || rig.Miss is not < 0.1, 3));
    }

    [Fact]
    public void ANewShedThatLooksLikeAFarOneDoesNotOverrideGps()
    {
        Shape far = Any(Box(50, 4, 54, 5), Box(50, 4, 51, 11));
        Shape near = (x, y) => far(x + 44, y);
        var rig = new ScanRig(Grids.Of(60, 14, 0.05, far), Grids.Of(60, 14, 0.05, near), new Pose2(10, 8, 3));
        rig.GpsError = default(Point2);
        Assert.False(rig.RunUntil(() => rig.IsLocked || rig.Miss > 0.1, 6));
    }

    [Fact]
    public void IfGpsIsTrustedAFinishedMapIsNotMatchedToButANewOneIs()
    {
        var rig = new ScanRig(Grid((x, y) => Sheds(x - 1.5, y - 1)), Grid(Sheds), Start, Trust.Gps);
        rig.GpsError = default(Point2);
        Assert.False(rig.RunUntil(() => rig.Tracking is not null || rig.Miss > 0.1, 4));

        rig.Localizer.StartMapping(new MappingSettings(), rig.Now);
        rig.RunUntil(() => false, 1);
        Assert.True(rig.IsLocked);
    }

    private static Shape Box(double left, double bottom, double right, double top) =>
        (x, y) => x > left && x < right && y > bottom && y < top;

    private static Shape Any(params Shape[] shapes) => (x, y) => Array.Exists(shapes, shape => shape(x, y));

    private static OccupancyGrid Grid(Shape shape) => Grids.Of(20, 12, 0.05, shape);

    private static ScanRig Rig(Shape shape, Pose2 start)
    {
        OccupancyGrid grid = Grid(shape);
        return new ScanRig(grid, grid, start);
    }
}
