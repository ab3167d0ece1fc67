namespace VehiclePlanner.Planning;

/// <summary>
/// How fine a trip's <see cref="LocalNodes"/> are, and how many of the <see cref="NestedGrids"/> it needs.
/// </summary>
/// <param name="Spacing">Of the finest grid, in metres.</param>
/// <param name="Depth">None if the roadmap is fine enough.</param>
internal readonly record struct LocalScale(double Spacing, int Depth)
{
    // The finest grid then reaches a quarter of the trip beyond each end.
    private const double SpacingsPerTrip = NestedGrids.Reach / 0.75;

    // Of the roadmap's spacing. A coarser grid would add little to the roadmap.
    private const double CoarsestShare = 0.75;

    // Of the disc's radius. A vehicle gains nothing from finer choices.
    private const double FinestShare = 0.25;

    private const int MaxDepth = 8;

    /// <summary>A trip of no length needs the most grids.</summary>
    public static LocalScale For(Roadmap roadmap, double tripMetres)
    {
        double coarsest = CoarsestShare * roadmap.Spacing;
        double finest = Math.Max(FinestShare * roadmap.Radius, coarsest / (1 << (MaxDepth - 1)));
        double spacing = Math.Max(tripMetres / SpacingsPerTrip, finest);
        int depth = 0;
        while (coarsest > 0 && spacing * (1 << depth) <= coarsest)
            depth++;
        return new LocalScale(spacing, depth);
    }
}
