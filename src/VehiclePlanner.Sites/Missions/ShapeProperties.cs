using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>The named values of a GeoJSON feature, a KML placemark or a GPX point. Names may be in any case.</summary>
/// <param name="place">Of the shape in its file, for messages.</param>
internal sealed class ShapeProperties(string place)
{
    /// <summary>A longer name is cut, which leaves room for a fence's number.</summary>
    private const int MaxNameLength = 80;

    private readonly Dictionary<string, Field> values = new(StringComparer.OrdinalIgnoreCase);

    public string? Name
    {
        get
        {
            if (Find("name")?.RawText is not { } text)
                return null;
            return UserText.Sanitize(string.Concat(text.EnumerateRunes().Take(MaxNameLength)));
        }
    }

    /// <summary>Whether a point or a line is a fence. Other programs have kinds of their own, such as "gate".</summary>
    public bool IsFence => Find("kind")?.RawText?.StartsWith("keep", StringComparison.OrdinalIgnoreCase) ?? false;

    public FenceKind? Kind => Find("kind")?.Choice<FenceKind>();

    public double RadiusMetres =>
        Find("radius")?.Number(Fence.MinRadiusMetres, Fence.MaxRadiusMetres)
        ?? throw new InputException($"{place}: a point that is a fence needs a 'radius' in metres.");

    /// <summary>An empty value, as a table's blank cell gives, is no value.</summary>
    public void Add(string name, string text)
    {
        string key = name.Trim();
        if (!string.IsNullOrWhiteSpace(text))
            values.TryAdd(key, Field.Scalar(place, key, text.Trim()));
    }

    public GivenStop Describe(GivenStop stop) =>
        stop with
        {
            Name = Name,
            CompassDegrees = Find("heading")?.Degrees(),
            WaitSeconds = Find("waitSeconds")?.Number(0, TourStop.MaxWaitSeconds) ?? 0,
        };

    private Field? Find(string name) => values.GetValueOrDefault(name);
}
