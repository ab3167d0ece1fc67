using VehiclePlanner.Maps;
using VehiclePlanner.Simulation;

namespace VehiclePlanner;

/// <summary>The keys of the <c>simulation</c> section that say where the vehicle and all else on the site is.</summary>
internal sealed class SiteSettings
{
    private const int MaxItems = 1000;
    private const double MaxSeconds = 1e9;
    private const double DefaultObstacleRadiusMetres = 0.3;

    /// <summary>The vehicle could pass through a thinner box between two steps.</summary>
    private const double MinBoxSideMetres = 0.05;

    /// <summary>The height over the length of a slope. The simulated wheels never lose their grip on one.</summary>
    private const double MaxGrade = 1;

    private readonly Field section;
    private readonly Func<Field, Point2> readPoint;
    private readonly (double Time, Point2 Centre, double Radius)[] drums;
    private readonly (Cue Cue, Box Box)[] boxes;
    private readonly Walk[] walks;
    private readonly Tuft[] tufts;
    private readonly Rise[] rises;
    private readonly double falseEchoShare;

    /// <summary>
    /// Checks the keys. A configuration is read without its map, so places on Earth mean nothing until
    /// <see cref="PlacedBy"/>.
    /// </summary>
    public SiteSettings(Field section)
        : this(section, place => GivenPoint.Read(place).Point) { }

    private SiteSettings(Field section, Func<Field, Point2> readPoint)
    {
        this.section = section;
        this.readPoint = readPoint;
        Start = section.Optional("start") is { } start ? ReadPose(start) : default;
        drums = List(section, "obstacles", ReadDrum);
        boxes = List(section, "boxes", ReadBox);
        walks = List(section, "walkers", ReadWalk);
        tufts = List(section, "grass", ReadTuft);
        rises = List(section, "rises", ReadRise);
        falseEchoShare = section.Optional("falseEchoes")?.Number(0, 1) ?? 0;
    }

    /// <summary>The vehicle's true pose.</summary>
    public Pose2 Start { get; }

    /// <summary>The same site, with each latitude and longitude in the map frame.</summary>
    /// <param name="findDatum">Asked only if there is such a place.</param>
    public SiteSettings PlacedBy(Func<Datum?> findDatum)
    {
        Datum? datum = null;
        Point2 Place(Field place)
        {
            GivenPoint given = GivenPoint.Read(place);
            if (given.OnEarth is null)
                return given.Point;
            datum ??= findDatum();
            if (datum is null)
                throw place.Error("has a latitude and longitude, but there is no datum. Give 'map.datum', or x and y.");
            return given.Place(datum);
        }

        return new SiteSettings(section, Place);
    }

    public void Furnish(World world)
    {
        world.Appearances.AddRange(drums);
        world.ComingBoxes.AddRange(boxes);
        world.Walkers.AddRange(walks.Select(walk => new Walker(walk)));
        world.Tufts.AddRange(tufts);
        world.Ground.Rises.AddRange(rises);
        world.FalseEchoShare = falseEchoShare;
    }

    private static T[] List<T>(Field section, string key, Func<Field, T> read) =>
        section.Optional(key)?.Items(MaxItems).Select(read).ToArray() ?? [];

    private static double ReadSeconds(Field item, string key) => item.Optional(key)?.Number(0, MaxSeconds) ?? 0;

    private Pose2 ReadPose(Field pose) => new(readPoint(pose), pose.Optional("yaw")?.Angle() ?? 0);

    private Cue ReadCue(Field item)
    {
        double time = ReadSeconds(item, "afterSeconds");
        if (item.Optional("near") is not { } near)
            return new Cue(time);
        return new Cue(time, readPoint(near), near["radius"].Number(0.1, 1000));
    }

    private (double Time, Point2 Centre, double Radius) ReadDrum(Field drum)
    {
        double radius = drum.Optional("radius")?.Number(0.01, 100) ?? DefaultObstacleRadiusMetres;
        return (ReadSeconds(drum, "afterSeconds"), readPoint(drum), radius);
    }

    private (Cue Cue, Box Box) ReadBox(Field box)
    {
        double length = box["length"].Number(MinBoxSideMetres, 1000);
        double width = box["width"].Number(MinBoxSideMetres, 1000);
        return (ReadCue(box), new Box(ReadPose(box), new Footprint(length, width)));
    }

    private Walk ReadWalk(Field walker)
    {
        Field route = walker["route"];
        WalkPoint[] points = [.. route.Items(MaxItems).Select(ReadWalkPoint)];
        if (points.Length == 0)
            throw route.Error("needs at least one point.");
        return new Walk(points, ReadCue(walker), walker.Optional("speed")?.Number(0.1, 5) ?? Walk.UsualSpeed);
    }

    private WalkPoint ReadWalkPoint(Field point) => new(readPoint(point), ReadSeconds(point, "standSeconds"));

    private Tuft ReadTuft(Field grass)
    {
        var usual = new Tuft(readPoint(grass));
        return usual with
        {
            Radius = grass.Optional("radius")?.Number(0.01, 100) ?? usual.Radius,
            Share = grass.Optional("share")?.Number(0, 1) ?? usual.Share,
        };
    }

    private Rise ReadRise(Field rise)
    {
        double height = rise["height"].Number(0.01, 100);
        double slopeLength = rise["slopeLength"].Number(height / MaxGrade, 1000);
        return new Rise(ReadPose(rise), height, slopeLength, rise.Optional("topLength")?.Number(0, 1000) ?? 0);
    }
}
