using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>Gathers what a reader finds in a mission file, and holds it to the limits.</summary>
internal sealed class MissionBuilder(string name, Action<string> warn)
{
    private readonly List<GivenStop> stops = [];
    private readonly List<Fence> fences = [];
    private readonly List<LatLon[]> lines = [];

    /// <summary>Of the file.</summary>
    public string Name => name;

    public LatLon? Home { get; set; }

    public bool ReturnsHome { get; set; }

    public static GivenStop StopAt(LatLon place) => new(new GivenPoint(default, place));

    public void Warn(string doubt) => warn($"{name}: {doubt}.");

    public void AddStop(GivenStop stop)
    {
        if (stops.Count == TourStop.MaxCount)
            throw Error($"it has more stops than the limit of {TourStop.MaxCount}. Keep only the places to visit");
        stops.Add(stop);
    }

    /// <summary>Makes the wait at the latest stop longer.</summary>
    public void AddWait(double seconds)
    {
        if (stops.Count == 0)
        {
            Warn("a wait before the first stop is left out");
            return;
        }

        double total = stops[^1].WaitSeconds + seconds;
        if (total > TourStop.MaxWaitSeconds)
            throw Error($"the waits at stop {stops.Count} are longer than the limit of {TourStop.MaxWaitSeconds} s");
        stops[^1] = stops[^1] with { WaitSeconds = total };
    }

    /// <summary>A stop, unless its properties make it the centre of a round fence.</summary>
    public void AddPoint(LatLon place, ShapeProperties properties)
    {
        if (properties.IsFence)
            AddCircle(place, properties.RadiusMetres, properties.Kind, properties.Name);
        else
            AddStop(properties.Describe(StopAt(place)));
    }

    /// <summary>Perhaps the way to drive, unless its properties make it a fence.</summary>
    public void AddLine(LatLon[] line, ShapeProperties? properties = null)
    {
        if (properties is not { IsFence: true })
            lines.Add(line);
        else if (line.Length > 0 && line[0] == line[^1])
            AddPolygon([line], properties.Kind, properties.Name);
        else
            throw Error($"fence {fences.Count + 1} is a line that does not end where it began. Draw it as a polygon");
    }

    /// <param name="rings">The outline, and then any holes. Each may end with its first corner.</param>
    /// <param name="kind">Null if the file does not say.</param>
    /// <param name="title">Null if it has none.</param>
    public void AddPolygon(LatLon[][] rings, FenceKind? kind, string? title = null)
    {
        if (rings.Length == 0)
            throw Error($"fence {fences.Count + 1} has no corners");
        LatLon[][] open = Array.ConvertAll(rings, CornersOf);
        Add(new Fence(NameFor(title), kind, open[0]) { Holes = open[1..] });
    }

    public void AddCircle(LatLon centre, double radiusMetres, FenceKind? kind, string? title = null) =>
        Add(new Fence(NameFor(title), kind, [centre]) { RadiusMetres = radiusMetres });

    public MissionFile Finish()
    {
        if (stops.Count > 0 && lines.Count > 0)
            Warn("its points are the stops, and its lines are left out");
        else if (lines.Count > 1)
            throw Error($"it has {lines.Count} lines, routes or tracks. Keep only the one to drive");
        else if (lines.Count == 1)
            Array.ForEach(lines[0], corner => AddStop(StopAt(corner)));

        if (stops.Count == 0 && fences.Count == 0)
            throw Error("there is no stop or fence in it");
        return new MissionFile([.. stops], [.. fences]) { Home = Home, ReturnsHome = ReturnsHome };
    }

    private LatLon[] CornersOf(LatLon[] ring)
    {
        LatLon[] corners = ring.Length > 1 && ring[0] == ring[^1] ? ring[..^1] : ring;
        if (corners.Length is < 3 or > ZoneLimits.CornersOfOne)
        {
            throw Error(
                $"fence {fences.Count + 1} has {corners.Length} corners, and must have from 3 to {ZoneLimits.CornersOfOne}"
            );
        }

        return corners;
    }

    /// <summary>Zones need names that differ, and a drawing program gives all its shapes the same one.</summary>
    private string NameFor(string? title) =>
        title is null ? $"fence {fences.Count + 1}" : $"fence {fences.Count + 1}: {title}";

    private void Add(Fence fence)
    {
        fences.Add(fence);
        if (fences.Sum(each => 1 + each.Holes.Length) > ZoneLimits.Zones)
            throw Error($"it has more fences and holes than the limit of {ZoneLimits.Zones}");
    }

    private InputException Error(string complaint) => new($"{name}: {complaint}.");
}
