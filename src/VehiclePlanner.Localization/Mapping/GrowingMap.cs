using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// The last few metres of the map being built, which is all that scans are matched to. Older walls may have drifted
/// away from the pose, and would contradict it until <see cref="MapBuilder"/> has closed the loop.
/// </summary>
internal sealed class GrowingMap(Point2 centre)
    : Walls(new SurfaceMap(SurfaceMap.NormalVarianceOfScans, isLarge: false))
{
    // Room for a scanner's reach to each side of the few metres that are driven on it.
    private const double SideMetres = 50;
    private const double CellMetres = 0.05;
    private const int SideCells = (int)(SideMetres / CellMetres);

    private EvidenceGrid Grid { get; } =
        new(centre - new Point2(SideMetres / 2, SideMetres / 2), SideCells, SideCells, CellMetres);

    public void Insert(Cloud cloud, Pose2 pose)
    {
        Surfaces.Insert(cloud, pose);
        Grid.Insert(cloud, pose);
    }

    protected override bool Blocks(Point2 from, Point2 to) => Grid.Blocks(from, to);

    protected override bool IsKnownToBeFree(Point2 point) => Grid.IsFree(point);
}
