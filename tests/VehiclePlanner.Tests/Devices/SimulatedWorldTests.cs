using System.Numerics;
using Vector3 = System.Numerics.Vector3;

namespace VehiclePlanner.Tests;

/// <summary>The simulator judges the missions, so here it is held to closed forms itself.</summary>
public sealed class SimulatedWorldTests
{
    private const double Height = 0.44;
    private const double Tick = 0.02;

    private static readonly Footprint Body = VehicleModel.HuskyA200.Body;

    /// <summary>It has one wall, whose face is at x = 18.</summary>
    private readonly World world = new(Grids.Of(20, 10, 0.1, (x, _) => x > 18), new Pose2(2, 5, 0));
    private readonly Optics optics;
    private double now;

    public SimulatedWorldTests()
    {
        world.Chassis.Slip = 0;
        optics = new Optics(world, default, Height, new SeededRandom(1));
    }

    [Fact]
    public void ABoxStopsTheBodyButNotTheWheels()
    {
        world.ComingBoxes.Add((Cue.Within(0.5, new(3, 5)), new Box(new(5, 5, Math.PI / 4), new(1, 1))));
        Drive(0, 1);
        Assert.Equal(16, RangeAt(0), 6);
        Drive(0.5, 2);
        double corner = 5 - Math.Sqrt(0.5);
        Assert.Equal(corner - world.Pose.X, RangeAt(0), 6);
        Assert.Equal(corner - world.Pose.X - Body.HalfLength, world.LeastGap, 6);
        Drive(0.5, 3);
        Assert.Equal(("box", 0.5), (world.FirstContact.With, world.FirstContact.Motion.Speed));
        Assert.Equal((0, 0.5, 0), (world.Speed, world.Chassis.WheelSpeeds.Left, world.LeastGap));
        Assert.Equal(corner - Body.HalfLength, world.Pose.X, 0.01);
    }

    [Fact]
    public void TheGapToAWallIsMeasuredFromTheNearestCorner()
    {
        world.Pose = new Pose2(17, 5, 0.4);
        Assert.Equal(18 - world.Pose.ToParent(Body.Corner(3)).X, world.GapWithin(1), 0.005);
    }

    [Fact]
    public void AWalkerStandsAsToldAndWaitsForTheVehicle()
    {
        var walker = new Walker(new([new(new(2, 1)), new(new(2, 2), StandSeconds: 2), new(new(2, 9))], new Cue(1), 1));
        world.Walkers.Add(walker);
        Drive(0, 3.9);
        Assert.Equal(2, walker.Place.Y, 0.02);
        Drive(0, 10);
        Assert.InRange(walker.Place.Y, 3.9, 4);
        Assert.InRange(RangeAt(-Math.PI / 2 + 0.1), 0.7, 1.3);
        Drive(1, 7);
        Assert.Equal((true, false), (walker.HasFinished, world.HasCollided));
    }

    [Fact]
    public void DropsAndGrassEchoTheirShares()
    {
        world.FalseEchoShare = 0.05;
        world.Tufts.Add(new Tuft(new(8, 5), 0.2, 0.3));
        double[] ranges = [.. Enumerable.Range(0, 10_000).Select(_ => RangeAt(0))];
        Assert.Equal(500, ranges.Count(range => range is >= 0.3 and <= 3), 70.0);
        Assert.Equal(0.3 * 9500, ranges.Count(range => range is >= 5.8 and <= 6.2), 150.0);
        Drive(1, 8);
        Assert.False(world.HasCollided);
    }

    [Fact]
    public void OnASlopeBeamsMeetTheGroundOrPassOverWalls()
    {
        const double grade = 0.2;
        world.Ground.Rises.Add(new Rise(new(5, 0, 0), height: 0.8, slopeLength: 4, topLength: 1));
        Assert.Equal(3 + Height / grade, RangeAt(0), 4);

        world.Pose = new Pose2(7, 5, 0);
        Drive(0, 0.1);
        double angle = Math.Atan(grade);
        Assert.Equal(-angle, world.Stance.Pitch, 6);
        Assert.Equal(double.PositiveInfinity, RangeAt(0));
        double scannerHeight = world.Stance.Height + Height * Math.Cos(angle);
        Assert.Equal(scannerHeight / Math.Sin(angle), RangeAt(Math.PI), 3);

        world.Pose = new Pose2(7, 5, -Math.PI / 2);
        Drive(0, 0.1);
        Assert.Equal(angle, world.Stance.Roll, 6);
        Assert.Equal(scannerHeight / Math.Sin(angle), RangeAt(-Math.PI / 2), 3);
    }

    [Fact]
    public void TheRatesAddUpToTheTiltAndTheForceShowsSlopeAndAcceleration()
    {
        world.Ground.Rises.Add(new Rise(new(4, 5, 0.5), height: 1, slopeLength: 6, topLength: 1));
        Drive(1, 0.2);
        Assert.Equal(2.5 / 9.81, world.Felt.Force.X, 0.001);

        Quaternion attitude = Quaternion.Identity;
        while (now < 5)
        {
            Drive(1, Tick);
            (double x, double y, double z) = world.Felt.Spin;
            Vector3 halfTurn = new Vector3((float)x, (float)y, (float)z) * (float)(Tick / 2);
            attitude = Quaternion.Normalize(attitude * new Quaternion(halfTurn, 1));
        }

        Vector3 up = Vector3.Transform(Vector3.UnitZ, Quaternion.Inverse(attitude));
        Assert.InRange(up.X, 0.13, 0.16);
        Assert.InRange(up.Y, 0.07, 0.09);
        Assert.InRange(Vector3.Distance(up, world.Felt.Force), 0, 0.002);
    }

    [Fact]
    public void TheConfigurationFurnishesTheSite()
    {
        using var scratch = new Scratch();
        string path = scratch.Write(
            "site.json",
            """
            { "vehicleId": "test", "simulation": { "falseEchoes": 0.01, "gps": { "driftSeconds": 30 },
              "boxes": [{ "x": 6, "y": 5, "length": 2, "width": 1, "near": { "x": 3, "y": 5, "radius": 2 } }],
              "walkers": [{ "route": [{ "x": 1, "y": 1 }, { "x": 1, "y": 2, "standSeconds": 3 }], "afterSeconds": 2 }],
              "grass": [{ "x": 9, "y": 9, "share": 0.5 }],
              "rises": [{ "x": 10, "y": 0, "height": 0.2, "slopeLength": 1 }] } }
            """
        );
        SimulationSettings settings = VehicleConfig.Load(path, Assert.Fail).Simulation;
        settings.Site.Furnish(world);
        Drive(0, 2.5);
        Assert.Equal((0.01, 30), (world.FalseEchoShare, settings.Receiver.DriftSeconds));
        Assert.Equal(3, world.Cast(world.Pose.Position, 0, 20), 6);
        Assert.Equal(1.65, world.Walkers.Single().Place.Y, 0.03);
        Assert.Equal(new Tuft(new(9, 9), 0.1, 0.5), world.Tufts.Single());
        Assert.Equal(0.2, world.Ground.HeightAt(new(11, 3)), 6);
    }

    private double RangeAt(double bearing) => optics.Range(Point2.Polar(1, bearing), firedAt: 0);

    private void Drive(double speed, double seconds)
    {
        world.Chassis.Command(speed, speed, now);
        for (int ticks = (int)Math.Round(seconds / Tick); ticks > 0; ticks--)
        {
            now += Tick;
            world.Advance(now);
        }
    }
}
