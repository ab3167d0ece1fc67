using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>What one query's routes are polished against.</summary>
/// <param name="Around">What they must keep clear of.</param>
/// <param name="Field">What exposes them.</param>
/// <param name="Radius">The clearance that they keep, in metres.</param>
/// <param name="Effort">Says when to stop.</param>
internal readonly record struct Ground(Surroundings Around, ExposureField Field, double Radius, Effort Effort)
{
    /// <summary>With this much clearance, points are placed to the centimetre.</summary>
    private const double CoarseScaleMetres = 2;

    /// <summary>With less than this, they are placed to a tenth of a millimetre.</summary>
    private const double FineScaleMetres = 0.2;

    /// <summary>The size of the smallest bend round an obstacle, in metres.</summary>
    public double Scale { get; } = Math.Max(Radius, Around.Map.Grid.Resolution / 2);

    public Berth Berth { get; init; } = new(Radius, Radius, Surcharge: 0);

    /// <summary>Points lie on a grid, so that they are short to write and read back as they were priced.</summary>
    public double StepsPerMetre =>
        Scale switch
        {
            >= CoarseScaleMetres => 100,
            >= FineScaleMetres => 1000,
            _ => 10_000,
        };

    public static Point2 Snap(Point2 point, double stepsPerMetre) =>
        new(Math.Round(point.X * stepsPerMetre) / stepsPerMetre, Math.Round(point.Y * stepsPerMetre) / stepsPerMetre);

    public Point2 Snap(Point2 point) => Snap(point, StepsPerMetre);

    public Costs CostsOf(ReadOnlySpan<Point2> route)
    {
        double exposure = 0;
        for (int index = 1; index < route.Length; index++)
            exposure += Field.Along(route[index - 1], route[index]);
        return new Costs(Polyline.Length(route), exposure);
    }

    /// <summary>Whether a leg may take the place of others.</summary>
    public bool IsShortcut(Point2 from, Point2 to) => Berth.IsKeptBy(from, to, Around);

    public bool IsClear(Point2 from, Point2 to) => Around.IsClear(from, to, Radius);
}
