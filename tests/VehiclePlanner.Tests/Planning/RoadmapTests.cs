namespace VehiclePlanner.Tests;

/// <summary>The fast ways of building a roadmap give what the plain ones would.</summary>
public sealed class RoadmapTests
{
    /// <summary>The rows pass from near to the block to far from it, where another method takes over.</summary>
    [Theory]
    [InlineData(37, 29, true)]
    [InlineData(301, 310, true)]
    [InlineData(93, 290, false)]
    public void EveryCornerHasItsExactDistance(int width, int height, bool edgeBlocks)
    {
        OccupancyGrid map = Grids.Of(width, height, 1, (x, y) => x is > 20 and < 23 && y is > 11 and < 12);
        int[] squared = DistanceTransform.SquaredAtCorners(map, OccupancyGrid.IsSolid, edgeBlocks);
        int Expected(int corner)
        {
            int x = corner % (width + 1);
            int y = corner / (width + 1);
            int dx = x - Math.Clamp(x, 20, 23);
            int dy = y - Math.Clamp(y, 11, 12);
            int toEdge = Math.Min(Math.Min(x, width - x), Math.Min(y, height - y));
            return edgeBlocks ? Math.Min(dx * dx + dy * dy, toEdge * toEdge) : dx * dx + dy * dy;
        }

        Assert.Equal([.. Enumerable.Range(0, squared.Length).Select(Expected)], squared);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void EveryPassableCornerIsListedOnceAndEveryPairOfPatchesThatTouchIsFound(int seed)
    {
        var space = new FreeSpace(ClearanceField.ForDriving(Grids.Cluttered(seed), false), radius: 0.2);
        var passable = new PassableCorners(space);
        int[] listed = [.. Enumerable.Range(0, passable.Count).Select(passable.At)];
        IEnumerable<int> all = Enumerable.Range(0, space.Corners.Length);
        Assert.Equal(all.Where(corner => space.Corners[corner] >= space.MinSquaredClearance), listed.Order());

        int[] samples = [.. listed.Where((_, rank) => rank % 7 == 0)];
        var patches = new Patches(space, samples, passable.Count);
        HashSet<(int, int)> touching = [];
        foreach (int corner in listed)
        {
            foreach (int step in (int[])[1, -1, space.Stride, -space.Stride])
            {
                (int a, int b) = (patches.OwnerOf(corner), patches.OwnerOf(corner + step));
                if (a >= 0 && a < b && b < samples.Length)
                    touching.Add((a, b));
            }
        }

        Assert.Equal(touching.Order(), patches.Touching.Distinct().Order());
    }

    [Fact]
    public void TwoCoresBuildTheSameRoadmapAsOne()
    {
        var clearance = ClearanceField.ForDriving(Grids.Cluttered(3), false);
        var settings = new PlannerSettings { RobotRadius = 0.2, Nodes = 100 };
        var alone = new Roadmap(clearance, settings);
        var shared = new Roadmap(clearance, settings, new TwoCores());
        Assert.Equal(alone.Nodes, shared.Nodes);
        Assert.Equal(alone.Links, shared.Links);
    }

    [Fact]
    public void AFailureOnTheSecondCoreReachesTheCaller() =>
        Assert.Throws<InputException>(() => new TwoCores().RunBoth(() => { }, () => throw new InputException("no")));
}
