namespace VehiclePlanner.Tests;

/// <summary>From an OpenStreetMap file to a mission with RTK, judged by the simulator's truth.</summary>
public sealed class CampusMissionTests : IDisposable
{
    private const double SightStepMetres = 0.1;

    /// <summary>East of the stream, which only a bridge crosses.</summary>
    private static readonly Point2 Goal = new(60, -36);

    /// <summary>Across the straight way to the bridge.</summary>
    private static readonly Zone Lawn = Zones.KeepOut(-50, -36, -35, -3);

    private static readonly Threat[] Cameras =
    [
        new("square", new(-12, 10), 20, 2, LineOfSight: true) { Range = 60, Sector = new(-110, 100) },
        new("bridge", new(28, -70), 20, 2, LineOfSight: true) { Range = 45, Sector = new(110, 90) },
    ];

    private readonly Scratch scratch = new();

    [Fact]
    public async Task ItCrossesAnImportedCampusPastTwoCamerasAndRoundAZoneWithinItsAllowance()
    {
        string source = Repository.Data("sites/augsburg_campus.osm.pbf");
        await Shell.SucceedAsync("import", source, "--out", scratch.Folder);
        using var run = new SimulatedRun(
            $"{SimulatedRun.Unaided} localization:trust=gps planner:nodes=8000 "
                + "simulation:start:x=-80 simulation:start:y=-6 simulation:start:yaw=0",
            without: "map.datum",
            map: scratch.PathOf("map.yaml")
        );
        Assert.Null(run.Send(new SetThreats(Cameras)));
        Assert.Null(run.Send(Zones.Set(Lawn)));
        Zones.Watch(run, Lawn);

        OccupancyGrid map = run.Map.Grid;
        double[] exposures = new double[Cameras.Length];
        Point2 last = run.World.Pose.Position;
        run.Ticked += () =>
        {
            Point2 here = run.World.Pose.Position;
            for (int camera = 0; camera < Cameras.Length; camera++)
                exposures[camera] += TrueLevel(Cameras[camera], here, map) * last.DistanceTo(here);
            last = here;
            Assert.True(Zones.Outline(run.World).All(point => map.At(point) == OccupancyGrid.Free), $"At {here}");
        };
        run.SetOut(goal: Goal);
        double allowance = run.State.Progress.Value.Allowance;

        Assert.True(run.Finish(seconds: 400) == Mode.Arrived, $"{run.State.Hold} at {run.World.Pose}");
        Assert.InRange(run.World.Pose.Position.DistanceTo(Goal), 0, 0.3);
        Assert.All(exposures, exposure => Assert.InRange(exposure, 0.1, allowance));
        Assert.InRange(exposures.Sum(), 0.8 * allowance, allowance);
        Assert.DoesNotContain(run.Reports, report => report is StateReport { Hold: not null });
    }

    public void Dispose() => scratch.Dispose();

    /// <summary>From the definition, with none of the planner's code.</summary>
    private static double TrueLevel(Threat camera, Point2 point, OccupancyGrid map)
    {
        Point2 ray = point - camera.Position;
        Sector sector = camera.Sector.Value;
        double degreesOff = Math.Abs(Angles.Wrap(ray.Bearing - sector.YawDegrees * Angles.Degree)) / Angles.Degree;
        if (ray.Length > camera.Range || degreesOff > sector.WidthDegrees / 2)
            return 0;
        for (double along = 0; along < ray.Length; along += SightStepMetres)
        {
            if (OccupancyGrid.IsSolid(map.At(camera.Position.Toward(point, along / ray.Length))))
                return 1 / map.Area;
        }

        return camera.Severity / Math.Max(ray.LengthSquared, camera.MinRadius * camera.MinRadius);
    }
}
