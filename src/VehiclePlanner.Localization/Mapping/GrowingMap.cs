using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>The <c>mapping</c> section.</summary>
/// <param name="Size">The side of the square that can be mapped, centred where mapping starts, in metres.</param>
/// <param name="Resolution">A cell's side in metres.</param>
internal sealed record MappingSettings(double Size = 120, double Resolution = 0.05)
{
    public int CellsASide => (int)Math.Ceiling(Size / Resolution);

    public static MappingSettings Read(Field? section, int mostCells)
    {
        var usual = new MappingSettings();
        var settings = new MappingSettings(
            section?.Optional("size")?.Number(5, 800) ?? usual.Size,
            section?.Optional("resolution")?.Number(0.02, 1) ?? usual.Resolution
        );
        return section is not null && (long)settings.CellsASide * settings.CellsASide > mostCells
            ? throw section.Error(
                $"would need {settings.CellsASide} x {settings.CellsASide} cells; the limit is {mostCells} in all."
            )
            : settings;
    }
}

/// <summary>The map that the vehicle builds as it goes. Each scan is matched to all of it, which closes small loops but not large ones.</summary>
internal sealed class GrowingMap(MappingSettings settings, Point2 centre)
    : Walls(new(SurfaceMap.NoiseOfScans, isLarge: true))
{
    private const double InsertMetres = 0.15;
    private const double InsertRadians = 0.1;
    private const double BodyRadius = 0.8;

    // The first scans are all taken, so that a vehicle standing still has a map worth the name.
    private const int FirstScans = 10;

    private Pose2 last;
    private int scans;

    public EvidenceGrid Grid { get; } =
        new(
            new Point2(Math.Round(centre.X - settings.Size / 2), Math.Round(centre.Y - settings.Size / 2)),
            settings.CellsASide,
            settings.CellsASide,
            settings.Resolution
        );

    public void Offer(Cloud cloud, Pose2 pose)
    {
        if (
            scans >= FirstScans
            && pose.Position.DistanceTo(last.Position) < InsertMetres
            && Math.Abs(Angles.Wrap(pose.Yaw - last.Yaw)) < InsertRadians
        )
            return;
        (last, scans) = (pose, scans + 1);
        Surfaces.Insert(cloud, pose);
        Grid.Insert(cloud, pose);
        Grid.ClearAround(pose.Position, BodyRadius);
    }

    protected override bool Blocks(Point2 from, Point2 to) => Grid.Blocks(from, to);

    protected override bool IsKnownToBeFree(Point2 point) => Grid.IsFree(point);
}
