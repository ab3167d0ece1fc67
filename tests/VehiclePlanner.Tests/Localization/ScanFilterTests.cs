namespace VehiclePlanner.Tests;

public sealed class ScanFilterTests
{
    private const float NoEcho = float.PositiveInfinity;
    private const double Height = 0.44;
    private const double RangeSigma = 0.012;

    private static readonly LidarMount Mount = new(new(0.337, 0, 0), UpsideDown: true);

    private readonly SeededRandom random = new(1);
    private readonly Random drops = new(1);

    [Theory]
    [InlineData(1081, 25, 11)]
    [InlineData(541, 50, 2)]
    public void TenMinutesOfRainLeaveHardlyAFalseBelief(int beams, int rateHz, int dropsPerScan)
    {
        var filter = new ScanFilter(Mount, Height, mayIgnoreGround: true);
        LaserScan scan = NewScan(beams);
        var motion = new Twist(1, 0.5);
        Pose2 pose = default;
        int scansWithABelief = 0;
        for (int count = 0; count < 600 * rateHz; count++)
        {
            pose = pose.Advanced(motion.Speed / rateHz, motion.TurnRate / rateHz);
            scan.Ranges.Fill(NoEcho);
            for (int drop = 0; drop < dropsPerScan; drop++)
                scan.Ranges[drops.Next(beams)] = 0.3f + 2.7f * drops.NextSingle();
            filter.Add(scan, pose, motion, tilt: default);
            if (Echoes(filter.Believed) > 0)
                scansWithABelief++;
        }

        Assert.InRange(scansWithABelief, 0, 1);
    }

    [Theory]
    [InlineData(1081, 25, 0)]
    [InlineData(1081, 25, 1)]
    [InlineData(541, 50, 0)]
    [InlineData(541, 50, -1)]
    public void AThinPostIsBelievedFromItsFourthScan(int beams, int rateHz, double turnRate)
    {
        var filter = new ScanFilter(Mount, Height, mayIgnoreGround: true);
        LaserScan scan = NewScan(beams);
        var post = new Point2(2.3, 0.3);
        Pose2 pose = default;
        for (int count = 0; count < 1.6 * rateHz; count++)
        {
            pose = pose.Advanced(1.0 / rateHz, turnRate / rateHz);
            Point2 fromScanner = pose.ToLocal(post) - Mount.Pose.Position;
            Fill(scan, ray =>
                Math.Abs(ray.Cross(fromScanner)) < 0.01 && ray.Dot(fromScanner) > 0 ? fromScanner.Length : NoEcho
            );

            // The scan arrives a little early or late.
            double lateness = random.Gaussian(0.003);
            filter.Add(scan, pose.Advanced(lateness, turnRate * lateness), new(1, turnRate), tilt: default);
            if (count >= 3 && Echoes(scan) > 0)
                Assert.True(Echoes(filter.Believed) > 0, $"Scan {count}");
        }
    }

    [Fact]
    public void AWallIsBelievedAtOnceEvenAtASlantButNotTheDropsJustBeforeIt()
    {
        var filter = new ScanFilter(Mount, Height, mayIgnoreGround: true);
        LaserScan scan = NewScan(1081);
        for (int count = 0; count < 100; count++)
        {
            Fill(scan, ray => ray.Y > 0.05 ? 0.5 / ray.Y : NoEcho);
            int dropBeam = 170 + count % 20;
            scan.Ranges[dropBeam] = 0.4f;
            scan.Ranges[dropBeam] += count % 2 * -0.07f;
            filter.Add(scan, new Pose2(0.04 * count, 0, 0), new(1, 0), tilt: default);
            Assert.InRange(Echoes(filter.Believed), 0.98 * Echoes(scan), Echoes(scan) - 1);
            Assert.Equal(BeamKind.Stray, filter.Kinds[dropBeam]);
        }
    }

    [Fact]
    public void GrassBecomesASteadyObstacle()
    {
        var filter = new ScanFilter(Mount, Height, mayIgnoreGround: true);
        var layer = new ObstacleLayer(Mount, VehicleModel.HuskyA200.Body, new(IsFine: true, Ages: true));
        var map = new ClearanceField(new OccupancyGrid(20, 20, 1, new(-10, -10, 0), new sbyte[400]), _ => false);
        LaserScan scan = NewScan(1081);
        for (int count = 0; count < 100; count++)
        {
            var pose = new Pose2(0.04 * count, 0, 0);
            Point2 tuft = pose.ToLocal(new Point2(5.5, 0.2)) - Mount.Pose.Position;
            Fill(scan, ray =>
            {
                double halfChord = Math.Sqrt(0.01 - ray.Cross(tuft) * ray.Cross(tuft));
                bool echoes = halfChord > 0 && ray.X > 0 && drops.NextDouble() < 0.3;
                return echoes ? ray.Dot(tuft) + halfChord * (2 * drops.NextDouble() - 1) : 30;
            });
            filter.Add(scan, pose, new(1, 0), tilt: default);
            layer.Update(filter.Believed, new PoseEstimate(pose, 0.02, 0.003), pose, tilt: default, map);
            if (count >= 25)
                Assert.NotEqual(0, layer.Obstacles.Count);
        }
    }

    [Theory]
    [InlineData(0.02)]
    [InlineData(2)]
    public void RainOnABumpAllocatesNothing(double positionSigma)
    {
        var filter = new ScanFilter(MountWith(upsideDown: true, 120, 130), Height, mayIgnoreGround: true);
        var layer = new ObstacleLayer(Mount, VehicleModel.HuskyA200.Body, new(IsFine: true, Ages: true));
        var map = new ClearanceField(new OccupancyGrid(20, 20, 1, new(-10, -10, 0), new sbyte[400]), _ => false);
        var tilt = new Tilt(new(-7 * Angles.Degree, 0), GroundSlope: default, Doubt: 0.02);
        LaserScan scan = NewScan(1081);
        long bytes = 0;
        for (int count = 0; count < 50; count++)
        {
            Fill(scan, ray => drops.NextDouble() < 0.01 ? 0.3 + drops.NextDouble() : 3.6 / Math.Max(ray.X, 0.5));
            long before = GC.GetAllocatedBytesForCurrentThread();
            filter.Add(scan, default, new(1, 0), tilt);
            layer.Update(filter.Believed, new PoseEstimate(default, positionSigma, 0.003), default, tilt, map);
            if (count >= 10)
                bytes += GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, bytes);
    }

    [Theory]
    [InlineData(true, 123, 127, 125)]
    [InlineData(false, 123, 127, 125)]
    [InlineData(true, 130, -100, -120)]
    public void AMaskIsCounterClockwiseFromAboveAndShowsNothing(bool upsideDown, double from, double to, double inside)
    {
        LidarMount mount = MountWith(upsideDown, from, to);
        LaserScan scan = NewScan(541);
        scan.Ranges.Fill(NoEcho);
        new ScanFilter(mount, Height, mayIgnoreGround: true).Add(scan, default, default, tilt: default);
        Assert.Equal(float.NaN, scan.Ranges[(int)Math.Round(mount.BeamAt(scan, inside * Angles.Degree))]);
        Assert.Equal(NoEcho, scan.Ranges[(int)Math.Round(mount.BeamAt(scan, -inside * Angles.Degree))]);
    }

    [Theory]
    [InlineData(-2, 2, "way ahead")]
    [InlineData(127, 123, "way ahead")]
    [InlineData(-180, 180, "way ahead")]
    [InlineData(90, 90, "no width")]
    public void AMaskThatCannotBeMeantIsRefused(double from, double to, string complaint) =>
        Assert.Contains(complaint, Assert.Throws<InputException>(() => MountWith(false, from, to)).Message);

    [Fact]
    public void AMaskIsNoCoverAndDropsHideNone()
    {
        LidarMount mount = MountWith(upsideDown: true, 40, 70);
        var filter = new ScanFilter(mount, Height, mayIgnoreGround: true);
        var cover = new CoveredScannerDetector(mount, VehicleModel.HuskyA200.Body, Height);
        LaserScan scan = NewScan(541);
        for (int count = 0; count < 100; count++)
        {
            scan.Time = 0.02 * count;
            scan.Ranges.Fill(count < 50 ? 5 : NoEcho);
            for (int drop = 0; drop < 8; drop++)
                scan.Ranges[drops.Next(scan.Count)] = 0.3f + 2.7f * drops.NextSingle();
            filter.Add(scan, default, default, tilt: default);
            cover.Add(scan, filter.Kinds, tilt: default);
            Assert.Equal(0.02 * Math.Max(count - 50, 0), cover.CoveredSeconds, 1e-9);
        }
    }

    [Fact]
    public void TheProbeSuggestsMasksForFittingsAndNotForDropsOrWalls()
    {
        var survey = new MaskSurvey(Mount, VehicleModel.HuskyA200.Body);
        LaserScan scan = NewScan(541);
        for (int count = 0; count < MaskSurvey.WantedScans; count++)
        {
            Fill(scan, ray => Math.Abs(ray.Bearing / Angles.Degree - 125) < 1.7 ? 0.46 : 1);
            scan.Ranges[drops.Next(scan.Count)] = 0.3f;
            survey.Add(scan);
        }

        Assert.EndsWith("""[{"fromDegrees": 122, "toDegrees": 128}]""", survey.Result().Message);
    }

    [Theory]
    [InlineData(-7, 0, 0.44)]
    [InlineData(-3, 0, 0.44)]
    [InlineData(-8, 0, 1)]
    [InlineData(7, 0, 0.44)]
    [InlineData(-4, 6, 0.44)]
    public void TheGroundIsLeftOutButNotAPersonOnIt(double noseUpDegrees, double leftUpDegrees, double heightOverGround)
    {
        var slope = new Point2(noseUpDegrees, leftUpDegrees) * Angles.Degree;
        double PersonOrGround(Point2 ray)
        {
            double range = heightOverGround / -slope.Dot(ray);
            if (range is < 0 or > 12)
                return NoEcho;
            return Math.Abs(ray.Bearing) * range < 0.25 ? 0.9 * range : range;
        }

        LaserScan scan = NewScan(1081);
        Fill(scan, PersonOrGround);
        var tilt = new Tilt(slope + new Point2(0.005, 0.005), GroundSlope: default, Doubt: 0.012);
        var filter = new ScanFilter(Mount, Height, mayIgnoreGround: true);
        filter.Add(scan, default, new(1, 0), tilt);
        Assert.True(Echoes(scan) > 100);
        Assert.Equal(scan.Ranges[540], filter.Believed.Ranges[540]);
        Assert.InRange(Echoes(filter.Believed), 0, 40);

        var cautious = new ScanFilter(Mount, Height, mayIgnoreGround: false);
        cautious.Add(scan, default, new(1, 0), tilt);
        Assert.InRange(Echoes(cautious.Believed), 0.95 * Echoes(scan), Echoes(scan));
        Assert.InRange(Echoes(cautious.ForMatching), 0, 50);
    }

    [Theory]
    [InlineData(-20, 1.9, 1)]
    [InlineData(-20, 3.5, 2)]
    [InlineData(-1.5, 6, 1)]
    public void AWallThatIsNearOrHighIsNeverGround(double noseUpDegrees, double distance, double speed)
    {
        LaserScan scan = NewScan(1081);
        Fill(scan, ray => ray.X > 0.97 ? distance / ray.X : NoEcho);
        var filter = new ScanFilter(Mount, Height, mayIgnoreGround: true);
        filter.Add(scan, default, new(speed, 0), new Tilt(new(noseUpDegrees * Angles.Degree, 0), default, 0.012));
        Assert.DoesNotContain(BeamKind.Ground, filter.Kinds.ToArray());
    }

    private static LaserScan NewScan(int beams) =>
        new()
        {
            Count = beams,
            StartAngle = -135 * Angles.Degree,
            Step = 270 * Angles.Degree / (beams - 1),
        };

    private static int Echoes(LaserScan scan)
    {
        int echoes = 0;
        foreach (float range in scan.Ranges)
            echoes += float.IsFinite(range) ? 1 : 0;
        return echoes;
    }

    private static LidarMount MountWith(bool upsideDown, double from, double to)
    {
        string json = $$"""{ "masks": [{ "fromDegrees": {{from}}, "toDegrees": {{to}} }] }""";
        Field masks = JsonInput.Parse(System.Text.Encoding.UTF8.GetBytes(json), "test")["masks"];
        return Mount with { UpsideDown = upsideDown, Masks = LidarMask.ReadAll(masks, scannerYaw: 0) };
    }

    /// <summary>Adds noise to the range that each unit vector of the scanner's frame gives.</summary>
    private void Fill(LaserScan scan, Func<Point2, double> rangeAlong)
    {
        for (int beam = 0; beam < scan.Count; beam++)
        {
            double range = rangeAlong(Point2.Polar(1, Mount.BearingOf(scan, beam)));
            scan.Ranges[beam] = (float)(range + random.Gaussian(RangeSigma));
        }
    }
}
