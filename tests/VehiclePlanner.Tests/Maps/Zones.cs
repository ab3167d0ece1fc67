namespace VehiclePlanner.Tests;

/// <summary>Rectangular zones, and what the simulator's true body has to do with them.</summary>
internal static class Zones
{
    public static Zone KeepOut(double left, double bottom, double right, double top) =>
        Box(ZoneKind.KeepOut, left, bottom, right, top);

    public static Zone KeepIn(double left, double bottom, double right, double top) =>
        Box(ZoneKind.KeepIn, left, bottom, right, top);

    public static Zone Box(ZoneKind kind, double left, double bottom, double right, double top) =>
        new($"{kind} {left} {bottom}", kind, [new(left, bottom), new(right, bottom), new(right, top), new(left, top)]);

    public static SetZones Set(params Zone[] zones) => new(new GivenZones(zones));

    public static bool IsIn(Zone box, Point2 point) =>
        point.X > box.Polygon[0].X
        && point.X < box.Polygon[2].X
        && point.Y > box.Polygon[0].Y
        && point.Y < box.Polygon[2].Y;

    /// <summary>Points all round the true body, at most 5 cm apart.</summary>
    public static IEnumerable<Point2> Outline(World world)
    {
        Footprint body = world.Chassis.Vehicle.Body;
        for (int side = 0; side < 4; side++)
        {
            for (int step = 0; step < 20; step++)
                yield return world.Pose.ToParent(body.Corner(side).Toward(body.Corner(side + 1), step / 20.0));
        }
    }

    /// <summary>From now on, fails the test if any part of the body is on the wrong side of this zone.</summary>
    public static void Watch(SimulatedRun run, Zone box) =>
        run.Ticked += () =>
        {
            bool mustBeIn = box.Kind == ZoneKind.KeepIn;
            Assert.True(Outline(run.World).All(point => IsIn(box, point) == mustBeIn), $"At {run.World.Pose}");
        };

    /// <returns>Whether it came true before the vehicle was refused three times running.</returns>
    public static bool JogUntil(SimulatedRun run, Twist motion, Func<bool> isDone)
    {
        int refusals = 0;
        for (int count = 0; count < 200 && refusals < 3 && !isDone(); count++)
        {
            refusals = run.Send(new Jog(motion)) is null ? 0 : refusals + 1;
            run.RunUntil(isDone, seconds: 0.2);
        }

        return isDone();
    }
}
