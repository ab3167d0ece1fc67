using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// The map that the vehicle builds as it goes. Each scan is matched to all of it, which closes small loops but not
/// large ones.
/// </summary>
internal sealed class GrowingMap(MappingSettings settings, Point2 centre)
    : Walls(new SurfaceMap(SurfaceMap.NormalVarianceOfScans, isLarge: true))
{
    // A scan is taken only after this much motion, since more from one spot add nothing but their drift.
    private const double InsertMetres = 0.15;
    private const double InsertRadians = 0.1;

    /// <summary>The first scans are all taken, so that a vehicle standing still has a usable map.</summary>
    private const int FirstScans = 10;

    /// <summary>The ground this near counts as free unless a scan says otherwise, so a plan can start there.</summary>
    private const double BodyRadiusMetres = 0.8;

    private Pose2 lastInserted;
    private int insertedScans;

    public EvidenceGrid Grid { get; } =
        new(
            new Point2(Math.Round(centre.X - settings.Size / 2), Math.Round(centre.Y - settings.Size / 2)),
            settings.CellsPerSide,
            settings.CellsPerSide,
            settings.Resolution
        );

    /// <summary>Adds a scan to the map, if the vehicle has moved enough since the last.</summary>
    public void Offer(Cloud cloud, Pose2 pose)
    {
        bool isSamePlace = pose.Position.DistanceTo(lastInserted.Position) < InsertMetres;
        bool isSameHeading = Math.Abs(Angles.Wrap(pose.Yaw - lastInserted.Yaw)) < InsertRadians;
        if (insertedScans >= FirstScans && isSamePlace && isSameHeading)
            return;

        lastInserted = pose;
        insertedScans++;
        Surfaces.Insert(cloud, pose);
        Grid.Insert(cloud, pose);
        Grid.ClearAround(pose.Position, BodyRadiusMetres);
    }

    protected override bool Blocks(Point2 from, Point2 to) => Grid.Blocks(from, to);

    protected override bool IsKnownToBeFree(Point2 point) => Grid.IsFree(point);
}
