using System.Globalization;

namespace VehiclePlanner.Tests;

/// <summary><c>slam</c> on logs of made-up places, judged by the drive that made them.</summary>
public sealed class SlamTests : IDisposable
{
    private static readonly Pose2 OdometryFrame = new(3, -2, 0.4);
    private static readonly Pose2[] RoundTheRoom = Scenery.Drive(0.15, (3, Math.PI / 2), (2, 0));

    private readonly Scratch scratch = new();

    private static Scenery Room => new Scenery().Box(-3, -2, 7, 6).Box(1, 1.5, 2, 2.5).Box(5, -1, 6, 0.5);

    [Theory]
    [InlineData("ROBOTLASER1", 541, 270, 20, 0.15)]
    [InlineData("FLASER", 181, 180, 80, 0.05)]
    [InlineData("FLASER", 361, 180, 8, 0.3)]
    public async Task ABareCorridorKeepsItsLength(string kind, int beams, double field, double reach, double step)
    {
        Pose2[] drive = Scenery.Drive(step, (9, Math.PI), (3, 0));
        var corridor = new Scenery().Box(-200, -1, 200, 1.3);
        await MapAsync(new Log(kind, beams, field, reach), corridor, drive);
        Assert.InRange(WorstError(drive), 0, 0.15);
    }

    [Theory]
    [InlineData("FLASER", 481, 240, "laser_front_laser_fov 4.18879|laser_front_laser_resolution 0.5")]
    [InlineData("FLASER", 201, 100, "laser_laser1_fov 100")]
    [InlineData("FLASER", 381, 190, "laser_front_laser_resolution 0.5|laser_rear_laser_resolution 1")]
    [InlineData("FLASER", 361, 180, "laser_front_laser_fov 3.14159|laser_front_laser_resolution 1")]
    [InlineData("FLASER", 181, -180, "laser_front_laser_flipped 1")]
    [InlineData("FLASER", 181, 180, "laser_rear_laser_flipped 1|laser_front_laser_flipped 0")]
    [InlineData("ROBOTLASER1", 181, -180, "laser_laser1_flipped on")]
    [InlineData("RLASER", 241, 240, "laser_rear_laser_fov 240|laser_front_laser_fov 180")]
    [InlineData("ROBOTLASER2", 181, 180, "")]
    [InlineData("RAWLASER1", 181, 180, "")]
    public async Task ALaserIsReadAsItsParametersSay(string kind, int beams, double field, string parameters)
    {
        await MapAsync(new Log(kind, beams, field, 80, parameters), Room, RoundTheRoom);
        Assert.InRange(WorstError(RoundTheRoom), 0, 0.06);
    }

    [Theory]
    [InlineData("RAWLASER1", "front")]
    [InlineData("RAWLASER2", "rear")]
    [InlineData("FLASER", "front")]
    public void OdometryIsMovedToWhereTheLaserIs(string kind, string side)
    {
        string parameters =
            $"robot_{side}laser_offset 0.4|robot_{side}laser_side_offset -0.1|robot_{side}laser_angular_offset 3";
        string path = scratch.Write("a.clf", new Log(kind, 181, 180, 80, parameters).Of(Room, [default]));
        Pose2 laser = OdometryFrame.ToLocal(CarmenLog.Read(path, Assert.Fail).Single().Odometry.Value);
        Assert.Equal((0.4, -0.1, 3), (Math.Round(laser.X, 3), Math.Round(laser.Y, 3), Math.Round(laser.Yaw, 3)));
    }

    [Fact]
    public async Task AReadingAtTheStatedMaximumIsNoWall()
    {
        OccupancyGrid map = await MapAsync(new Log("FLASER", 181, 180, 4, "robot_front_laser_max 4"), Room, [default]);
        Assert.NotEqual(OccupancyGrid.Occupied, map.At(new Point2(3.99, 0.01)));
        Assert.NotEqual(OccupancyGrid.Occupied, map.At(new Point2(4.01, 0.01)));
    }

    [Fact]
    public async Task TheFrontLaserIsPreferredToOthersThatComeFirst()
    {
        string others = new Log("RAWLASER2", 91, 90, 80).Of(Room, [default]);
        string path = scratch.Write("a.clf", others + new Log("FLASER", 181, 180, 80).Of(Room, RoundTheRoom));
        Shell slam = await Shell.SucceedAsync("slam", path, "--out", scratch.Folder, "--json");
        Assert.Equal(RoundTheRoom.Length, slam.Json.Real("scans"));
    }

    /// <summary>Past one building, over a field where nothing is in reach, and through a gate.</summary>
    [Fact]
    public async Task OpenGroundCanBePlannedOnWhereItWasDriven()
    {
        var field = new Scenery().Box(-4, 3, 3, 7).Box(24, 1.3, 26, 6).Box(24, -6, 26, -1.3);
        Pose2[] drive = Scenery.Drive(0.25, (30, 0));
        await MapAsync(new Log("ROBOTLASER1", 271, 270, 8), field, drive);
        Assert.InRange(WorstError(drive), 0, 0.15);
        await Shell.SucceedAsync("plan", "--map", scratch.PathOf("map.yaml"), "--start", "1,0", "--goal", "29,0");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(12)]
    public async Task BeamsLostOnAWallDoNotOpenIt(int echoesOneIn)
    {
        int beams = 0;
        Scenery hall = new Scenery()
            .Wall(-3, 1.5, 3, 1.5)
            .Wall(3, 1.5, 7, 1.5, () => echoesOneIn > 0 && ++beams % echoesOneIn == 0)
            .Wall(7, 1.5, 12, 1.5)
            .Wall(12, 1.5, 12, -2)
            .Wall(12, -2, -3, -2);
        OccupancyGrid map = await MapAsync(new Log("FLASER", 361, 180, 80), hall, Scenery.Drive(0.15, (10, 0)));
        for (double x = 3.2; x < 7; x += 0.2)
        {
            Assert.NotEqual(OccupancyGrid.Free, map.At(new Point2(x, 1.7)));
            Assert.Equal(OccupancyGrid.Free, map.At(new Point2(x, 1.1)));
        }
    }

    public void Dispose() => scratch.Dispose();

    private async Task<OccupancyGrid> MapAsync(Log log, Scenery scenery, Pose2[] drive)
    {
        await Shell.SucceedAsync("slam", scratch.Write("a.clf", log.Of(scenery, drive)), "--out", scratch.Folder);
        return MapFile.Load(scratch.PathOf("map.yaml"), Assert.Fail);
    }

    private double WorstError(Pose2[] drive)
    {
        static double Number(string word) => double.Parse(word, CultureInfo.InvariantCulture);

        string[][] rows = Repository.Rows(scratch.PathOf("trajectory.csv"), ',');
        Assert.Equal(drive.Length, rows.Length);
        return rows.Zip(drive, (row, truth) => truth.Position.DistanceTo(new(Number(row[2]), Number(row[3])))).Max();
    }

    /// <summary>Writes CARMEN lines with exact odometry. The parameters are separated by bars.</summary>
    private sealed record Log(string Kind, int Beams, double FieldDegrees, double Reach, string Parameters = "")
    {
        public string Of(Scenery scenery, Pose2[] drive)
        {
            IEnumerable<string> head = Parameters
                .Split('|', StringSplitOptions.RemoveEmptyEntries)
                .Select(parameter => $"PARAM {parameter} 0 host 0\n");
            return string.Concat(head.Concat(drive.Select(pose => Lines(scenery, pose))));
        }

        private static string Words(params IEnumerable<double> numbers) =>
            string.Join(' ', numbers.Select(number => number.ToString("0.######", CultureInfo.InvariantCulture)));

        private string Lines(Scenery scenery, Pose2 truth)
        {
            Pose2 odometry = OdometryFrame.ToParent(truth);
            string pose = Words(odometry.X, odometry.Y, odometry.Yaw);
            double field = Math.Abs(FieldDegrees) * Angles.Degree;
            string angles = Words(0, -field / 2, field, field / (Beams - 1), Reach, 0.01, 0);
            bool statesReach = Kind.EndsWith('1') || Parameters.Contains("max", StringComparison.Ordinal);
            double noEcho = statesReach ? Reach : 81.91;
            float[] scan = scenery.Scan(truth, Beams, FieldDegrees, Reach);
            string ranges = $"{Beams} {Words(scan.Select(range => Math.Min(range, noEcho)))}";
            return Kind switch
            {
                "FLASER" or "RLASER" => $"{Kind} {ranges} {pose} {pose} 1 host 1\n",
                "ROBOTLASER1" or "ROBOTLASER2" => $"{Kind} {angles} {ranges} 0 {pose} {pose} 0 0 0 0 0 1 host 1\n",
                _ => $"ODOM {pose} 0 0 0 1 host 1\n{Kind} {angles} {ranges} 0 1 host 1\n",
            };
        }
    }
}
