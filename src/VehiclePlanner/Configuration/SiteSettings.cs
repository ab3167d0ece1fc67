using VehiclePlanner.Maps;
using VehiclePlanner.Simulation;

namespace VehiclePlanner;

/// <summary>The keys of the <c>simulation</c> section that say what the site holds besides its map.</summary>
internal sealed class SiteSettings(Field section)
{
    private const int MaxItems = 1000;
    private const double MaxSeconds = 1e9;
    private const double DefaultObstacleRadiusMetres = 0.3;

    /// <summary>The vehicle could pass through a thinner box between two steps.</summary>
    private const double MinBoxSideMetres = 0.05;

    /// <summary>The height over the length of a slope. The simulated wheels never lose their grip on one.</summary>
    private const double MaxGrade = 1;

    private readonly (double Time, Point2 Centre, double Radius)[] drums = List(section, "obstacles", ReadDrum);
    private readonly (Cue Cue, Box Box)[] boxes = List(section, "boxes", ReadBox);
    private readonly Walk[] walks = List(section, "walkers", ReadWalk);
    private readonly Tuft[] tufts = List(section, "grass", ReadTuft);
    private readonly Rise[] rises = List(section, "rises", ReadRise);
    private readonly double falseEchoShare = section.Optional("falseEchoes")?.Number(0, 1) ?? 0;

    public void Furnish(World world)
    {
        world.Appearances.AddRange(drums);
        world.ComingBoxes.AddRange(boxes);
        world.Walkers.AddRange(walks.Select(walk => new Walker(walk)));
        world.Tufts.AddRange(tufts);
        world.Ground.Rises.AddRange(rises);
        world.FalseEchoShare = falseEchoShare;
    }

    public static Pose2 ReadPose(Field pose) => new(pose.Point(), pose.Optional("yaw")?.Angle() ?? 0);

    private static T[] List<T>(Field section, string key, Func<Field, T> read) =>
        section.Optional(key)?.Items(MaxItems).Select(read).ToArray() ?? [];

    private static double ReadSeconds(Field item, string key) => item.Optional(key)?.Number(0, MaxSeconds) ?? 0;

    private static Cue ReadCue(Field item)
    {
        double time = ReadSeconds(item, "afterSeconds");
        if (item.Optional("near") is not { } near)
            return new Cue(time);
        return new Cue(time, near.Point(), near["radius"].Number(0.1, 1000));
    }

    private static (double Time, Point2 Centre, double Radius) ReadDrum(Field drum)
    {
        double radius = drum.Optional("radius")?.Number(0.01, 100) ?? DefaultObstacleRadiusMetres;
        return (ReadSeconds(drum, "afterSeconds"), drum.Point(), radius);
    }

    private static (Cue Cue, Box Box) ReadBox(Field box)
    {
        double length = box["length"].Number(MinBoxSideMetres, 1000);
        double width = box["width"].Number(MinBoxSideMetres, 1000);
        return (ReadCue(box), new Box(ReadPose(box), new Footprint(length, width)));
    }

    private static Walk ReadWalk(Field walker)
    {
        Field route = walker["route"];
        WalkPoint[] points = [.. route.Items(MaxItems).Select(ReadWalkPoint)];
        if (points.Length == 0)
            throw route.Error("needs at least one point.");
        return new Walk(points, ReadCue(walker), walker.Optional("speed")?.Number(0.1, 5) ?? Walk.UsualSpeed);
    }

    private static WalkPoint ReadWalkPoint(Field point) => new(point.Point(), ReadSeconds(point, "standSeconds"));

    private static Tuft ReadTuft(Field grass)
    {
        var usual = new Tuft(grass.Point());
        return usual with
        {
            Radius = grass.Optional("radius")?.Number(0.01, 100) ?? usual.Radius,
            Share = grass.Optional("share")?.Number(0, 1) ?? usual.Share,
        };
    }

    private static Rise ReadRise(Field rise)
    {
        double height = rise["height"].Number(0.01, 100);
        double slopeLength = rise["slopeLength"].Number(height / MaxGrade, 1000);
        return new Rise(ReadPose(rise), height, slopeLength, rise.Optional("topLength")?.Number(0, 1000) ?? 0);
    }
}
