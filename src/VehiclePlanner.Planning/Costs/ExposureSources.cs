using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>Everything that causes exposure or a further cost, in the map frame.</summary>
internal sealed record ExposureSources(IReadOnlyList<Threat> Threats)
{
    public const double DefaultTargetHeightMetres = 0.5;

    /// <summary>Of any kind. Only the exposure zones count.</summary>
    public IReadOnlyList<Zone> Zones { get; init; } = [];

    public IReadOnlyList<CostLayer> Layers { get; init; } = [];

    /// <summary>The costs after distance and exposure. They add nothing to either.</summary>
    public IReadOnlyList<Criterion> Criteria { get; init; } = [];

    /// <summary>How far above the ground an observer must see to see the vehicle, in metres.</summary>
    public double TargetHeight { get; init; } = DefaultTargetHeightMetres;

    /// <param name="section">Holds the key, or not.</param>
    public static double ReadTargetHeight(Field section) =>
        section.Optional("targetHeight")?.Number(0, Threat.MaxHeightMetres) ?? DefaultTargetHeightMetres;
}
