namespace VehiclePlanner.Planning;

/// <summary>The most that a query may ask of the planner. docs/configuration.md lists every limit.</summary>
internal static class PlannerLimits
{
    public const int RoadmapNodes = 1_000_000;
    public const int Neighbors = 256;
    public const int GraphNodes = 1 << 24;
    public const int Arcs = 100_000_000;
    public const int Levels = 65_536;
    public const int Labels = 200_000_000;
    public const int Threats = 1024;
}
