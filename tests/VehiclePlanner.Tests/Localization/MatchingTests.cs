namespace VehiclePlanner.Tests;

public sealed class MatchingTests : IDisposable
{
    private static readonly Matrix3 Trust = Matrix3.Covariance(0.3, 0.1).Inverse;

    private readonly Scratch scratch = new();

    [Fact]
    public void TheCovarianceIsLongAlongACorridorAndGrowsAsTheMatchWorsens()
    {
        OccupancyGrid map = Grids.Of(60, 60, 0.05, (x, y) => Math.Abs(x - y) is > 2 and < 2.3);
        var walls = new KnownWalls(map);
        Match clean = ScanMatcher.Align(
            walls.Surfaces,
            Scan(new(map, default), new(30, 30, 1)),
            new(30.3, 30.1, 1.05),
            Trust,
            2
        );
        (double along, double across, double bearing) = clean.Covariance.PositionAxes;
        Assert.Equal((true, true), (along > 1, across is > 0 and < 0.02 * 0.02));
        Assert.Equal(Math.PI / 4, bearing, 0.02);
        Assert.Equal(
            0,
            Vector3.Between(clean.Pose, new(30.2, 30.2, 1)) is var miss ? Math.Sqrt(miss.Dot(miss)) : 1,
            0.03
        );

        Match noisy = ScanMatcher.Align(
            walls.Surfaces,
            Scan(new(map, default), new(30, 30, 1), noise: 0.08),
            new(30, 30, 1),
            Trust,
            2
        );
        Assert.True(noisy.Score < 0.8 * clean.Score && noisy.Covariance.PositionAxes.Smaller > 1.2 * across);
    }

    [Fact]
    public void ReadingsThatMeanNothingAndAPoseOfNaNAreSurvived()
    {
        OccupancyGrid map = Grids.Of(Yard.Width, Yard.Height, 0.05, Yard.IsSolid);
        var scan = new LaserScan { Count = 100, Step = 0.01 };
        for (int beam = 0; beam < scan.Count; beam++)
            scan.Ranges[beam] = ((float[])[float.NaN, float.PositiveInfinity, 0, -1, 1e30f])[beam % 5];
        Cloud empty = new Cloud().Fill(scan, LidarMount.Centred, default, isOnAHusky: false);
        var walls = new KnownWalls(map);
        Assert.Equal(
            (0, new Match(new(2, 3, 0), default, 0)),
            (empty.Count, ScanMatcher.Align(walls.Surfaces, empty, new(2, 3, 0), Trust, 2))
        );
        Assert.Equal(
            0,
            ScanMatcher
                .Align(walls.Surfaces, Scan(new(map, default), new(2, 3, 0)), new(double.NaN, 3, 0), Trust, 2)
                .Score
        );
    }

    [Fact]
    public void ASavedMapLoadsBackExactlyAfterBeingMoved()
    {
        var map = new OccupancyGrid(3, 2, 0.05, new(-4_512_345.678901, 1e-7, 0.1), [0, 100, -1, -1, 0, 0]);
        MapWriter.Save(map, new(41.575030034, -93.75, 12.5), scratch.PathOf("a/b/map.yaml"), "map.pgm");
        Directory.Move(scratch.PathOf("a/b"), scratch.PathOf("moved"));
        foreach (
            string path in (string[])
                [scratch.PathOf("moved/map.yaml"), Repository.PathOf("tests/VehiclePlanner.Tests/Samples/map-1.yaml")]
        )
            Assert.Equal(
                (map.Id, new Datum(41.575030034, -93.75, 12.5)),
                (MapFile.Load(path, Assert.Fail).Id, MapWriter.ReadDatum(path))
            );
    }

    [Fact]
    public async Task ARecordingOfFormatOneOpensWhole()
    {
        Shell replay = await Shell.RunAsync(
            "replay",
            Repository.PathOf("tests/VehiclePlanner.Tests/Samples/recording-1.mcap"),
            "--poses",
            scratch.PathOf("poses.csv")
        );
        Assert.Equal("", replay.Error);
        Assert.Contains("executing", replay.Out);
        Assert.StartsWith("2.", File.ReadLines(scratch.PathOf("poses.csv")).Last().Split(',')[1]);
    }

    [Theory]
    [InlineData("ODOM 0 0 0\n", "no laser scan")]
    [InlineData("FLASER 3 1 x 1 0 0 0 0 0 0 1 h 1\nODOM\n", "log:1: a range must be a number, not 'x'")]
    [InlineData("FLASER 99999 1\nODOM\n", "log:1: the number of ranges must be")]
    public async Task ABadLogIsRefusedByLine(string log, string cause) =>
        (await Shell.RunAsync("slam", scratch.Write("log", log), "--out", scratch.Folder)).AssertRefused(cause);

    public void Dispose() => scratch.Dispose();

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
            scan.Ranges[beam] = (float)(
                world.Cast(pose.Position, pose.Yaw + scan.StartAngle + beam * scan.Step, 20) + random.Gaussian(noise)
            );
        return new Cloud().Fill(scan, LidarMount.Centred, default, isOnAHusky: false);
    }
}
