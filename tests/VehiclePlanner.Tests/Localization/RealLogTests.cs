using System.Globalization;
using System.IO.Compression;

namespace VehiclePlanner.Tests;

public sealed class RealLogTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Theory]
    [InlineData("intel", 0.030)]
    [InlineData("fr079", 0.045)]
    public async Task TheErrorOverThePublishedRelationsIsWithinTarget(string name, double metres)
    {
        Pose2[] poses = await MapAsync(name);
        double[][] relations = Table(Repository.Data($"logs/{name}/{name}.relations-by-index.txt"), ' ');
        double meanError = relations.Average(row =>
        {
            Point2 offset = poses[(int)row[0]].ToLocal(poses[(int)row[1]].Position);
            return offset.DistanceTo(new Point2(row[2], row[3]));
        });
        Assert.InRange(meanError, 0, metres);
    }

    [Fact]
    public async Task OdometryThatFreezesAndJumpsDoesNotLoseTheTrack()
    {
        Pose2[] poses = await MapAsync("csail");
        (Pose2 Ours, Pose2 Theirs)[] pairs =
        [
            .. Table(Repository.Data("logs/csail/csail.reference.txt"), ' ')
                .Select(row => (poses[(int)row[0]], new Pose2(row[2], row[3], row[4]))),
        ];
        Assert.True(pairs.Length > 1, "There is nothing to compare.");
        foreach ((Pose2 ours, Pose2 theirs) in pairs)
        {
            Point2 byUs = pairs[0].Ours.ToLocal(ours.Position);
            Point2 byThem = pairs[0].Theirs.ToLocal(theirs.Position);
            Assert.InRange(byUs.DistanceTo(byThem), 0, 1);
        }
    }

    [Fact]
    public async Task AScannerThatStandsStillStaysPut() =>
        Assert.All(await MapAsync("lms1xx-static"), pose =>
            Assert.True(pose.Position.Length < 0.01 && Math.Abs(pose.Yaw) < 0.2 * Angles.Degree)
        );

    [Fact]
    public async Task AMovingScannerIsTrackedWithoutOdometry()
    {
        Pose2[] poses = await MapAsync("hokuyo-moving");
        double[] steps = [.. poses.Zip(poses[1..], (from, to) => from.Position.DistanceTo(to.Position))];
        Assert.True(steps.Max() < 0.08, $"The longest step is {steps.Max()} m.");
        Assert.True(steps.Sum() is > 5 and < 8, $"The way is {steps.Sum()} m long.");
    }

    /// <summary>
    /// A real Husky's wheels, gyro and GPS. Every 40 s the fixes are withheld for 20 s, and the last one withheld is
    /// the judge.
    /// </summary>
    [Fact]
    public void ARealHuskyIsCarriedThroughGpsOutages()
    {
        double[][] Log(string name) => Table(Repository.Data($"logs/husky-gps/{name}.csv.gz"), ',');
        double[][] fixes = Log("gps");
        var datum = new Datum(fixes[0][3], fixes[0][4], 0);
        var localizer = new Localizer(new(null));
        localizer.UseMap(null, datum);
        double began = fixes[0][0];
        IEnumerable<Sample> samples = fixes
            .Select(row => new Sample(row[0] - began) { Fix = new(new(row[3], row[4]), 1, null, Math.Sqrt(row[6])) })
            .Concat(Log("odom").Select(row => new Sample(row[0] - began) { Wheels = new(row[5], row[7]) }))
            .Concat(Log("imu").Select(row => new Sample(row[0] - began) { TurnRate = row[7] }));

        SortedDictionary<int, (double Error, double Sigma)> outages = [];
        foreach (Sample sample in samples.OrderBy(sample => sample.Time))
        {
            if (sample is { Fix: { } fix, Time: >= 40 and < 380 } && sample.Time % 40 < 20)
                outages[(int)(sample.Time / 40)] = localizer.Estimate(sample.Time) is { } pose
                    ? (pose.Position.DistanceTo(datum.ToMap(fix.Position)), pose.PositionSigma)
                    : (1e3, 0);
            else
                localizer.Add(sample);
            Assert.False(localizer.AreWheelsSlipping, $"The wheels are said to slip at {sample.Time} s.");
        }

        TestContext.Current.TestOutputHelper.WriteLine(
            string.Join(", ", outages.Values.Select(outage => $"{outage.Error:0.0} m (sigma {outage.Sigma:0.0})"))
        );
        Assert.Equal(9, outages.Count);
        Assert.True(
            Problems.OfWheelScale(localizer.WheelScale, localizer.WheelScaleSigma) is null,
            $"{localizer.WheelScale}"
        );
        Assert.InRange(outages.Values.Average(outage => outage.Error), 0, 4.3);
        Assert.All(outages.Values, outage => Assert.InRange(outage.Error / outage.Sigma, 0.3, 2.45));
    }

    [Fact]
    public void ARealHuskysWheelsAloneTeachNothingOfTheirScales()
    {
        double[][] rows = Table(Repository.Data("logs/husky-gps/odom.csv.gz"), ',');
        var localizer = new Localizer(new(null));
        localizer.SetPose(default, 0);
        foreach (double[] row in rows)
            localizer.Add(new Sample(row[0] - rows[0][0]) { Wheels = new(row[5], row[7]) });
        Assert.Equal(new Twist(1, 1), localizer.WheelScale);
    }

    public void Dispose() => scratch.Dispose();

    private static double[][] Table(string path, char separator)
    {
        using var reader = new StreamReader(
            path.EndsWith(".gz", StringComparison.Ordinal)
                ? new GZipStream(File.OpenRead(path), CompressionMode.Decompress)
                : File.OpenRead(path)
        );
        return
        [
            .. reader
                .ReadToEnd()
                .Split('\n')
                .Where(line => line is [>= '0' and <= '9', ..])
                .Select(line =>
                    line.Split(separator).Select(word => double.Parse(word, CultureInfo.InvariantCulture)).ToArray()
                ),
        ];
    }

    private async Task<Pose2[]> MapAsync(string name)
    {
        Shell slam = await Shell.RunAsync(
            "slam",
            Repository.Data($"logs/{name}/{name}.clf.gz"),
            "--out",
            scratch.Folder,
            "--json"
        );
        Assert.True(slam.Code == ExitCode.Done, slam.Error);
        Assert.Equal(0, slam.Json.Real("lostScans"));
        Assert.Equal(slam.Json.Word("mapId"), MapFile.Load(scratch.PathOf("map.yaml"), Assert.Fail).Id);

        double[][] rows = Table(scratch.PathOf("trajectory.csv"), ',');
        Assert.True(rows.Length > 1, "The trajectory has no steps.");
        return [.. rows.Select(row => new Pose2(row[2], row[3], row[4]))];
    }
}
