using System.Runtime.InteropServices;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

internal enum ObstacleSensing
{
    Working,
    NoPose,
    NoHeading,
    PoseTooCoarse,
    Full,
}

/// <summary>
/// What the LIDAR sees and the map lacks. Two scans in a row make a cell an obstacle, and it stays one until beams have passed
/// through it several times: out of sight is not gone.
/// </summary>
internal sealed class ObstacleLayer(LidarMount mount)
{
    public const int Capacity = 16_384;
    public const double CellSide = 0.1;
    public const double DiscRadius = CellSide * 0.71;

    /// <summary>The most error, as one sigma in metres, with which a return is still placed.</summary>
    public const double MostPlacementSigma = 0.2;

    private const double NearestReturn = 0.1;
    private const double FarthestReturn = 18;
    private const double RangeError = 0.06;

    // No echo is weak evidence: a dark or slanted surface gives none either.
    private const int Hit = 8;
    private const int SeenThrough = 4;
    private const int NoEcho = 1;
    private const int Confirmed = 12;
    private const int Certain = 24;

    private readonly Dictionary<(int X, int Y), Cell> cells = new(Capacity);
    private int scanNumber;

    public ObstacleSet Obstacles { get; } = new(Capacity, DiscRadius);

    /// <summary>Rises whenever <see cref="Obstacles"/> changes.</summary>
    public int Revision { get; private set; }

    public ObstacleSensing Sensing { get; private set; }

    public void Clear()
    {
        cells.Clear();
        Publish();
    }

    public void Update(LaserScan scan, PoseEstimate? estimate, ClearanceField map)
    {
        Sensing = estimate switch
        {
            null => ObstacleSensing.NoPose,
            { HasYaw: false } => ObstacleSensing.NoHeading,
            { } known when known.PositionSigma + known.YawSigma > MostPlacementSigma => ObstacleSensing.PoseTooCoarse,
            _ => ObstacleSensing.Working,
        };
        if (estimate is not { } pose || Sensing != ObstacleSensing.Working)
            return;
        scanNumber++;
        Pose2 scanner = pose.Pose.ToParent(mount.Pose);
        double reach = Math.Min(FarthestReturn, (MostPlacementSigma - pose.PositionSigma) / pose.YawSigma);
        if (Mark(scan, scanner, pose, reach, map) | Erase(scan, scanner, reach))
            Publish();
    }

    private static Point2 CentreOf((int X, int Y) key) => new((key.X + 0.5) * CellSide, (key.Y + 0.5) * CellSide);

    private bool Mark(LaserScan scan, Pose2 scanner, PoseEstimate pose, double reach, ClearanceField map)
    {
        bool changed = false;
        for (int beam = 0; beam < scan.Count; beam++)
        {
            double range = scan.Ranges[beam];
            if (!(range >= NearestReturn && range <= reach))
                continue;
            Point2 point = scanner.Position + Point2.Polar(range, scanner.Yaw + mount.BearingOf(scan, beam));
            bool isOnTheMap = map.At(point) <= RangeError + 2 * (pose.PositionSigma + range * pose.YawSigma);
            if (isOnTheMap || Husky.Covers(pose.Pose.ToLocal(point)))
                continue;
            (int, int) key = ((int)Math.Floor(point.X / CellSide), (int)Math.Floor(point.Y / CellSide));
            if (cells.Count == Capacity && !cells.ContainsKey(key))
            {
                Sensing = ObstacleSensing.Full;
                continue;
            }

            ref Cell cell = ref CollectionsMarshal.GetValueRefOrAddDefault(cells, key, out _);
            if (cell.LastHit == scanNumber)
                continue;
            (cell.LastHit, cell.Evidence) = (scanNumber, Math.Min(cell.Evidence + Hit, Certain));
            changed |= !cell.IsObstacle && cell.Evidence >= Confirmed;
            cell.IsObstacle |= cell.Evidence >= Confirmed;
        }

        return changed;
    }

    private bool Erase(LaserScan scan, Pose2 scanner, double reach)
    {
        bool changed = false;
        Point2 unturn = Point2.Polar(1, -scanner.Yaw);
        foreach ((int, int) key in cells.Keys)
        {
            ref Cell cell = ref CollectionsMarshal.GetValueRefOrNullRef(cells, key);
            if (cell.LastHit == scanNumber)
                continue;
            Point2 seen = (CentreOf(key) - scanner.Position).Rotated(unturn);

            // When there is no room for what is near, what is beyond the scanner's range is forgotten.
            cell.Evidence -=
                seen.Length > FarthestReturn && Sensing == ObstacleSensing.Full ? Certain
                : !cell.IsObstacle ? SeenThrough
                : seen.Length <= reach ? EvidenceAgainst(scan, seen)
                : 0;
            if (cell.Evidence > 0)
                continue;
            changed |= cell.IsObstacle;
            cells.Remove(key);
        }

        return changed;
    }

    /// <summary>Every beam that touches the cell must pass beyond it, or a thin post would be erased by the beams beside it.</summary>
    private int EvidenceAgainst(LaserScan scan, Point2 seen)
    {
        double centre = mount.BeamAt(scan, seen.Bearing);
        double spread = CellSide / 2 / Math.Max(seen.Length, CellSide) / Math.Abs(scan.Step);
        int first = (int)Math.Floor(centre - spread);
        int last = (int)Math.Ceiling(centre + spread);
        int evidence = NoEcho;
        if (first < 0 || last >= scan.Count)
            return 0;
        foreach (float range in scan.Ranges[first..(last + 1)])
        {
            if (!(range > seen.Length + DiscRadius))
                return 0;
            evidence = float.IsFinite(range) ? SeenThrough : evidence;
        }

        return evidence;
    }

    private void Publish()
    {
        Obstacles.Clear();
        foreach (((int, int) key, Cell cell) in cells)
        {
            if (cell.IsObstacle)
                Obstacles.Add(CentreOf(key));
        }

        Revision++;
    }

    private struct Cell
    {
        public int Evidence;
        public int LastHit;
        public bool IsObstacle;
    }
}
