namespace VehiclePlanner.Tests;

public sealed class MatchingTests : IDisposable
{
    private static readonly Matrix3 Prior = Matrix3.Covariance(0.3, 0.1).Inverse;

    private readonly Scratch scratch = new();

    [Fact]
    public void TheCovarianceIsLongAlongACorridorAndGrowsAsTheMatchWorsens()
    {
        OccupancyGrid map = Grids.Of(60, 60, 0.05, (x, y) => Math.Abs(x - y) is > 2 and < 2.3);
        var walls = new KnownWalls(map);
        var world = new World(map, default);
        var truth = new Pose2(30, 30, 1);
        Match clean = Align(walls, Scan(world, truth), guess: new Pose2(30.3, 30.1, 1.05));
        (double along, double across, double bearing) = clean.Covariance.PositionAxes;
        Assert.True(along > 1, $"The variance along the corridor is {along}.");
        Assert.True(across is > 0 and < 0.02 * 0.02, $"The variance across the corridor is {across}.");
        Assert.Equal(Math.PI / 4, bearing, 0.02);

        // The guess is corrected across the corridor, and left alone along it.
        Vector3 miss = Vector3.Between(clean.Pose, new Pose2(30.2, 30.2, 1));
        Assert.Equal(0, Math.Sqrt(miss.Dot(miss)), 0.03);

        Match noisy = Align(walls, Scan(world, truth, noise: 0.08), guess: truth);
        Assert.True(noisy.Score < 0.8 * clean.Score);
        Assert.True(noisy.Covariance.PositionAxes.Smaller > 1.2 * across);
    }

    [Fact]
    public void ReadingsThatMeanNothingAndAPoseOfNaNAreSurvived()
    {
        OccupancyGrid map = Grids.Of(Yard.Width, Yard.Height, 0.05, Yard.IsSolid);
        var scan = new LaserScan { Count = 100, Step = 0.01 };
        float[] nonsense = [float.NaN, float.PositiveInfinity, 0, -1, 1e30f];
        for (int beam = 0; beam < scan.Count; beam++)
            scan.Ranges[beam] = nonsense[beam % nonsense.Length];
        Cloud empty = new Cloud().Fill(scan, LidarMount.Centred, default, body: null);
        var walls = new KnownWalls(map);
        var pose = new Pose2(2, 3, 0);
        Assert.Equal(0, empty.Count);
        Assert.Equal(new Match(pose, Information: default, Score: 0), Align(walls, empty, pose));

        Cloud sound = Scan(new World(map, default), pose);
        Assert.InRange(Align(walls, sound, pose).Score, 0.8, 1);
        Assert.Equal(0, Align(walls, sound, pose with { X = double.NaN }).Score);
    }

    [Fact]
    public void ASavedMapLoadsBackExactlyAfterBeingMoved()
    {
        var map = new OccupancyGrid(3, 2, 0.05, new(-4_512_345.678901, 1e-7, 0.1), [0, 100, -1, -1, 0, 0]);
        MapWriter.Save(map, new(41.575030034, -93.75, 12.5), scratch.PathOf("a/b/map.yaml"), "map.pgm");
        Directory.Move(scratch.PathOf("a/b"), scratch.PathOf("moved"));
        string[] paths =
        [
            scratch.PathOf("moved/map.yaml"),
            Repository.PathOf("tests/VehiclePlanner.Tests/Samples/map-1.yaml"),
        ];
        foreach (string path in paths)
        {
            Assert.Equal(map.Id, MapFile.Load(path, Assert.Fail).Id);
            Assert.Equal(new Datum(41.575030034, -93.75, 12.5), MapWriter.ReadDatum(path));
        }
    }

    [Theory]
    [InlineData("ODOM 0 0 0\n", "no laser scan")]
    [InlineData("FLASER 3 1 x 1 0 0 0 0 0 0 1 h 1\nODOM\n", "log:1: a range must be a number, not 'x'")]
    [InlineData("FLASER 99999 1\nODOM\n", "log:1: the number of ranges must be")]
    public async Task ABadLogIsRefusedByLine(string log, string cause) =>
        (await Shell.RunAsync("slam", scratch.Write("log", log), "--out", scratch.Folder)).AssertRefused(cause);

    public void Dispose() => scratch.Dispose();

    private static Match Align(Walls walls, Cloud cloud, Pose2 guess) =>
        ScanMatcher.Align(walls.Surfaces, cloud, guess, Prior, SurfaceMap.CoarseLevel);

    private static Cloud Scan(World world, Pose2 pose, double noise = 0)
    {
        var random = new SeededRandom(1);
        var scan = new LaserScan
        {
            Count = 541,
            StartAngle = -135 * Angles.Degree,
            Step = 0.5 * Angles.Degree,
        };
        for (int beam = 0; beam < scan.Count; beam++)
        {
            double range = world.Cast(pose.Position, pose.Yaw + scan.StartAngle + beam * scan.Step, 20);
            scan.Ranges[beam] = (float)(range + random.Gaussian(noise));
        }

        return new Cloud().Fill(scan, LidarMount.Centred, default, body: null);
    }
}
