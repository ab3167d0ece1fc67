namespace VehiclePlanner.Tests;

public sealed class TiltTests
{
    private const double Period = 0.02;
    private const double Gravity = 9.81;

    [Theory]
    [InlineData(0, 1)]
    [InlineData(2, 1)]
    [InlineData(-2, 4)]
    public void PitchIsFollowedThroughBrakingBumpsAndARamp(double mountErrorDegrees, int readingsInABunch)
    {
        // It stands, then starts and stops in turn. The bump is at 11 s, and the ramp from 16 s to 22 s.
        static double Speed(double time) => time < 3 ? 0 : Math.Clamp(3 * Math.Sin(time - 3), 0, 1);
        static double Pitch(double time)
        {
            double bump = Math.Max(1 - Math.Abs(time - 11) / 0.15, 0);
            double ramp = Math.Clamp((3 - Math.Abs(time - 19)) / 0.5, 0, 1);
            return (7 * bump - 8 * ramp) * Angles.Degree;
        }

        var random = new SeededRandom(1);
        var estimator = new TiltEstimator(scannerHeight: 0.44);
        for (int reading = 1; reading < 1500; reading++)
        {
            double time = reading * Period;
            double acceleration = (Speed(time) - Speed(time - Period)) / Period;
            double noseUpRate = (Pitch(time) - Pitch(time - Period)) / Period;
            double turnRate = time > 24 ? 0.8 : 0;
            Point2 rates =
                new Point2(0, -noseUpRate) + Noise(0.2 * Angles.Degree) + new Point2(0.3, 0.3) * Angles.Degree;
            double felt = Gravity * Math.Sin(Pitch(time) + mountErrorDegrees * Angles.Degree) + acceleration;
            Point2 force = new Point2(felt, Speed(time) * turnRate) + Noise(0.1);
            double arrival = Math.Ceiling((double)reading / readingsInABunch) * readingsInABunch * Period;
            estimator.Add(new Inertia(rates, force), new Twist(Speed(time - 0.05), turnRate), arrival);

            double errorDegrees = estimator.At(arrival).Slope.DistanceTo(new(Pitch(time), 0)) / Angles.Degree;
            Assert.True(errorDegrees < 0.8, $"{errorDegrees} degrees at {time} s");
        }

        Assert.Equal(default, estimator.At(31));

        Point2 Noise(double sigma) => new(random.Gaussian(sigma), random.Gaussian(sigma));
    }

    [Fact]
    public void ASpeedThatWasStaleAfterASilenceIsNoSlope()
    {
        var estimator = new TiltEstimator(scannerHeight: 0.44);
        for (int reading = 0; reading < 50; reading++)
            estimator.Add(default, new Twist(reading < 3 ? 1 : 0, 0), reading * Period);
        Assert.Equal(0, estimator.At(1).Slope.Length, 1e-3);
    }

    [Theory]
    [InlineData(true, 0.06, 0.15, 0.1)]
    [InlineData(true, 0.6, 4.2, 1)]
    [InlineData(false, 0.6, 4.2, 1)]
    public void OverARiseThePoseHoldsAndTheWayStaysClear(bool isFenced, double height, double slope, double top)
    {
        Outing site = new Outing(22, 10).From(2, 5).To(19, 5).WatchedFrom(9, 9.5).Rise(5, height, slope, top);
        site = isFenced ? site.Fenced().Wall(3, 8, 4.5, 9.8) : site.With(new ReceiverModel());
        using var outing = new OutingRun(site, seed: 1) { Watcher = Watch };
        OutingResult result = outing.Drive();
        Assert.True(result.IsSafe && result.IsUnaided, $"{result}");

        void Watch(SimulatedRun run)
        {
            // On the way down the ground hides the far fence, and the wheels alone tell how far it has come.
            Assert.InRange(run.PositionError, 0, 3 * run.Perception.Pose.Value.PositionSigma);
            Assert.Equal(0, run.Perception.ScannerCoveredSeconds);
            if (isFenced)
                Assert.Equal(Tracking.Locked, run.State.Tracking);

            // The ramp looks like a wall until the vehicle has been on it for about a second.
            Point2 here = run.World.Pose.Position;
            if (here.X > 6.4)
                Assert.True(run.Perception.Obstacles.IsClear(here, site.Goal, radius: 1), $"At {here}");
        }
    }

    [Theory]
    [InlineData(180, 0, 0, 1, -2)]
    [InlineData(0, 0, 90, -2, 1)]
    [InlineData(90, 0, 0, 1, -3)]
    [InlineData(0, 90, 0, 3, 2)]
    [InlineData(90, 0, 90, 3, 1)]
    public void AnyMountGivesTheVehiclesAxes(double roll, double pitch, double yaw, double forward, double left)
    {
        var imu = new ImuSettings(ImuModel.Um7, null, roll * Angles.Degree, pitch * Angles.Degree)
        {
            Yaw = yaw * Angles.Degree,
        };
        Assert.Equal(0, imu.AlongDeck(new Axes(1, 2, 3)).DistanceTo(new(forward, left)), 1e-9);
    }
}
