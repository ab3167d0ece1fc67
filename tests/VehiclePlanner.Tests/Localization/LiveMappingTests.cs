using System.Globalization;
using System.IO.Compression;

namespace VehiclePlanner.Tests;

public sealed class LiveMappingTests
{
    private static readonly Datum Earth = new(52, 4, 30);

    /// <summary>
    /// A ring of corridors with a few cupboards at its start. Along the bare first side the wheels overstate the way,
    /// which nothing can tell until the vehicle is back.
    /// </summary>
    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void ALoopIsClosedAndEverythingFollows(double jobSeconds)
    {
        Scenery ring = new Scenery().Box(-2, -1.2, 19.2, 7.2).Box(1.2, 1.2, 16.8, 4.8);
        ring.Box(-2, -1.2, -1.2, -0.4).Box(0.6, -1.2, 1, -0.7).Box(2, 0.8, 2.5, 1.2).Box(-2, 1.5, -1.5, 2);
        const double Left = Math.PI / 2;
        Pose2[] drive = Scenery.Drive(0.15, (18, Left), (6, Left), (18, Left), (6, Left), (3, 0));
        var mapping = new PlayedMapping(jobSeconds);
        double worstError = Play(mapping, ring, drive, reach: 4, SpeedScale);
        Assert.InRange(worstError, 0.4, 1);
        Assert.InRange(mapping.Pose.Value.Position.DistanceTo(drive[^1].Position), 0, 0.08);
        Assert.InRange(mapping.Pose.Value.Epoch, 2, int.MaxValue);

        GeoMap saved = mapping.Save();
        foreach (OccupancyGrid map in (OccupancyGrid[])[mapping.View.Map.Value, saved.Grid.Value])
        {
            // The wall at x = -2 was seen at the start and at the end, and has no double to either side.
            double[] across = [.. Enumerable.Range(0, 40).Select(cell => -3 + 0.05 * cell)];
            double[] solid = [.. across.Where(x => map.At(new Point2(x, 0.6)) == OccupancyGrid.Occupied)];
            Assert.NotEmpty(solid);
            Assert.All(solid, x => Assert.Equal(-2, x, 0.11));
        }

        // Unbent, the survey would put the origin half of the drift away.
        Assert.InRange(saved.Datum.ToMap(Earth.ToLatLon(default)).Length, 0, 0.25);

        static double SpeedScale(Pose2 pose) => pose is { X: > 7 and < 13, Y: < 1 } ? 1.1 : 1;
    }

    [Fact]
    public void ASurveyThatIsMovedGivesWhatItWouldHaveGivenThere()
    {
        var correction = new Pose2(1.5, -0.7, 0.2);
        foreach (bool hasHeading in (bool[])[false, true])
        {
            var survey = new DatumSurvey();
            SurveySums taken = default;
            for (int metre = 0; metre < 10; metre++)
            {
                var truth = new Pose2(metre, metre % 3, 0);
                Pose2 drifted = correction.ToLocal(truth);
                survey.Add(new GpsFix(Earth.ToLatLon(truth.Position), 4, null, 0.02), drifted.Position);
                if (hasHeading)
                    survey.AddHeading(60, drifted.Yaw);
                if (metre == 5)
                    taken = survey.TakeRecent();
            }

            survey.Revise(taken.ToParentOf(correction), correction);
            var far = new Point2(30, 20);
            Assert.InRange(survey.Result().ToMap(Earth.ToLatLon(far)).DistanceTo(far), 0, 0.01);
        }
    }

    [Fact]
    public void ABareCorridorKeepsItsLength()
    {
        Pose2[] braking = [new(12.08, 0, 0), new(12.14, 0, 0), new(12.18, 0, 0), new(12.2, 0, 0)];
        Pose2[] drive = [.. Scenery.Drive(0.1, (12, 0)), .. braking];
        var mapping = new PlayedMapping(jobSeconds: 0.2);
        Assert.InRange(Play(mapping, new Scenery().Box(-200, -1, 200, 1.3), drive, reach: 20), 0, 0.2);
    }

    [Fact]
    public void AVehicleThatIsCarriedToAnOlderPartFindsItselfThere()
    {
        Scenery hall = new Scenery().Box(-2, -1.5, 24, 2).Box(1, 1, 1.6, 2).Box(-2, -1.5, -1, -0.8);
        for (double x = 4; x < 22; x += 3)
            hall.Box(x, -1.5, x + x / 20, -1);
        var mapping = new PlayedMapping(jobSeconds: 0.2);
        Play(mapping, hall, Scenery.Drive(0.15, (20, 0)), reach: 4);

        mapping.Send(new SetPose(new Pose2(0.3, -0.2, 0.1)));
        for (int scan = 0; scan < 30; scan++)
            mapping.Play(hall.Scan(default, 271, 270, reach: 4), stepDegrees: 1, odometryStep: default);
        Assert.InRange(mapping.Pose.Value.Position.Length, 0, 0.05);
        Assert.InRange(Play(mapping, hall, Scenery.Drive(0.15, (4, 0)), reach: 4), 0, 0.1);
    }

    [Fact]
    public void OpenGroundBesideBuildingsIsFree()
    {
        var mapping = new PlayedMapping(jobSeconds: 0.2);
        Play(mapping, new Scenery().Box(-4, 3, 3, 7).Box(6, 3, 14, 7), Scenery.Drive(0.15, (9, 0)), reach: 20);
        OccupancyGrid map = mapping.Save().Grid.Value;
        for (double x = 0; x < 9; x += 0.25)
            Assert.All([-4, -1.5, 0, 2], y => Assert.Equal(OccupancyGrid.Free, map.At(new Point2(x, y))));
    }

    [Fact]
    public void TheLoopOfARealBuildingIsClosed()
    {
        double[][] log = [.. Rows("logs/intel/intel.clf.gz", "FLASER ").Take(1901)];
        var mapping = new PlayedMapping(jobSeconds: 0.4);
        var poses = new PoseEstimate?[1900];
        for (int scan = 0; scan < poses.Length; scan++)
        {
            float[] ranges =
            [
                .. log[scan][1..181].Select(range => range <= 20 ? (float)range : float.PositiveInfinity),
            ];
            Pose2 step = PoseAt(log[scan], 184).ToLocal(PoseAt(log[scan + 1], 184));
            poses[scan] = mapping.Play(ranges, stepDegrees: 1, step);
        }

        // The vehicle turns on the spot at the start, and again when it is back. The published trajectory slides by
        // 0.2 m in each turn, so each late pose is seen from the early one that faces the same way.
        double[][] reference = [.. Rows("logs/intel/intel.reference.txt", "").Where(row => row[0] < poses.Length)];
        List<double> errors = [];
        foreach (double[] late in reference[^5..])
        {
            double[] early = reference[..12].MinBy(row => Math.Abs(Angles.Wrap(row[4] - late[4])));
            Point2 ours = poses[(int)early[0]].Value.Pose.ToLocal(poses[(int)late[0]].Value.Position);
            errors.Add(ours.DistanceTo(PoseAt(early, 2).ToLocal(PoseAt(late, 2).Position)));
        }

        OccupancyGrid map = mapping.Save().Grid.Value;
        TestContext.Current.TestOutputHelper.WriteLine($"The loop is closed to {errors.Average():0.000} m.");
        Assert.InRange(errors.Average(), 0, 0.1);
        Assert.DoesNotContain(null, poses);
        Assert.NotEqual(0, map.Cells.Count(OccupancyGrid.Occupied));

        static Pose2 PoseAt(double[] row, int first) => new(row[first], row[first + 1], row[first + 2]);
    }

    /// <returns>The worst error of the live pose.</returns>
    private static double Play(
        PlayedMapping mapping,
        Scenery scenery,
        Pose2[] drive,
        double reach,
        Func<Pose2, double> speedScale = null
    )
    {
        Pose2[] poses = [.. Enumerable.Repeat(drive[0], 3), .. drive, .. Enumerable.Repeat(drive[^1], 30)];
        double worstError = 0;
        foreach ((Pose2 here, Pose2 next) in poses.Zip(poses[1..]))
        {
            Pose2 step = here.ToLocal(next);
            step = step with { X = step.X * (speedScale?.Invoke(here) ?? 1) };
            var fix = new GpsFix(Earth.ToLatLon(here.Position), 4, null, 0.02);
            PoseEstimate? pose = mapping.Play(scenery.Scan(here, 271, 270, reach), stepDegrees: 1, step, fix);
            Assert.True(pose is not null, $"The pose was lost at {here}.");
            worstError = Math.Max(worstError, pose.Value.Position.DistanceTo(here.Position));
        }

        return worstError;
    }

    /// <summary>The numbers of each line that starts so. Other words are NaN.</summary>
    private static IEnumerable<double[]> Rows(string name, string beginning)
    {
        using FileStream file = File.OpenRead(Repository.Data(name));
        bool isPacked = name.EndsWith(".gz", StringComparison.Ordinal);
        using var reader = new StreamReader(isPacked ? new GZipStream(file, CompressionMode.Decompress) : file);
        while (reader.ReadLine() is { } line)
        {
            if (line.StartsWith(beginning, StringComparison.Ordinal) && !line.StartsWith('#'))
                yield return [.. line[beginning.Length..].Split(' ').Select(Number)];
        }

        static double Number(string word) =>
            double.TryParse(word, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;
    }
}
