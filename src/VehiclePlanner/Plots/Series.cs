namespace VehiclePlanner;

/// <summary>Points of a <see cref="Graph"/> that are drawn alike.</summary>
/// <param name="Name">For the legend; empty for none.</param>
/// <param name="Points">In the units of the graph's axes.</param>
/// <param name="Color">Null to colour each point by its place in the series.</param>
/// <param name="Radius">Of the dots. Larger ones are drawn as rings, so that they hide nothing.</param>
/// <param name="IsJoined">Whether a line runs through them.</param>
internal sealed record Series(
    string Name,
    (double X, double Y)[] Points,
    string? Color = null,
    double Radius = 2.2,
    bool IsJoined = false
);
