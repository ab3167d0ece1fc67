using System.Runtime.InteropServices;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using CellKey = (int X, int Y);

namespace VehiclePlanner.Localization;

/// <summary>
/// What the LIDAR sees and the map lacks. Two scans in a row make a cell an obstacle, and it stays one until beams
/// have passed through it several times: out of sight is not gone.
/// </summary>
internal sealed class ObstacleLayer(LidarMount mount, Footprint body)
{
    /// <summary>In cells. It is fixed, so that an update allocates nothing.</summary>
    public const int Capacity = 16_384;

    /// <summary>In metres.</summary>
    public const double CellSide = 0.1;

    /// <summary>In metres. Half a cell's diagonal, so that the disc covers the cell.</summary>
    public const double DiscRadius = CellSide * 0.71;

    /// <summary>The largest error, as one sigma, with which an echo is still placed.</summary>
    private const double MaxPlacementSigmaMetres = 0.2;

    // Nearer echoes come from the scanner's own window, and farther ones are unreliable.
    private const double MinRangeMetres = 0.1;
    private const double MaxRangeMetres = 18;

    // An echo is the map's own if a wall is within the range's error, plus this many sigmas of its placement.
    private const double RangeErrorMetres = 0.06;
    private const double OnMapSigmas = 2;

    // Evidence for a cell. It takes two hits to confirm, and the cap lets six scans that see through it erase it.
    private const int HitEvidence = 8;
    private const int ConfirmedEvidence = 12;
    private const int MaxEvidence = 24;

    // Evidence against. No echo counts for little: a dark or slanted surface gives none either.
    private const int SeenThroughEvidence = 4;
    private const int NoEchoEvidence = 1;

    private readonly Dictionary<CellKey, Cell> cells = new(Capacity);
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
        Sensing = SensingWith(estimate);
        if (estimate is not { } pose || Sensing != ObstacleSensing.Working)
            return;

        scanNumber++;
        Pose2 scanner = pose.Pose.ToParent(mount.Pose);

        // An error in the heading grows with the range, which limits how far out an echo can be placed.
        double reach = Math.Min(MaxRangeMetres, (MaxPlacementSigmaMetres - pose.PositionSigma) / pose.YawSigma);
        bool hasAdded = Mark(scan, scanner, pose, reach, map);
        bool hasRemoved = Erase(scan, scanner, reach);
        if (hasAdded || hasRemoved)
            Publish();
    }

    private static ObstacleSensing SensingWith(PoseEstimate? estimate)
    {
        if (estimate is not { } pose)
            return ObstacleSensing.NoPose;
        if (!pose.HasYaw)
            return ObstacleSensing.NoHeading;
        bool isTooCoarse = PlacementSigma(pose, range: 1) > MaxPlacementSigmaMetres;
        return isTooCoarse ? ObstacleSensing.PoseTooCoarse : ObstacleSensing.Working;
    }

    private static double PlacementSigma(in PoseEstimate pose, double range) =>
        pose.PositionSigma + range * pose.YawSigma;

    private static CellKey KeyOf(Point2 point) =>
        ((int)Math.Floor(point.X / CellSide), (int)Math.Floor(point.Y / CellSide));

    private static Point2 CentreOf(CellKey key) => new((key.X + 0.5) * CellSide, (key.Y + 0.5) * CellSide);

    /// <returns>Whether any cell became an obstacle.</returns>
    private bool Mark(LaserScan scan, Pose2 scanner, PoseEstimate pose, double reach, ClearanceField map)
    {
        bool hasAdded = false;
        for (int beam = 0; beam < scan.Count; beam++)
        {
            double range = scan.Ranges[beam];
            bool isInRange = range >= MinRangeMetres && range <= reach;
            if (!isInRange)
                continue;
            Point2 point = scanner.Position + Point2.Polar(range, scanner.Yaw + mount.BearingOf(scan, beam));
            bool isOnTheMap = map.At(point) <= RangeErrorMetres + OnMapSigmas * PlacementSigma(pose, range);
            if (isOnTheMap || body.Covers(pose.Pose.ToLocal(point)))
                continue;
            hasAdded |= CountHit(KeyOf(point));
        }

        return hasAdded;
    }

    /// <returns>Whether this hit made the cell an obstacle.</returns>
    private bool CountHit(CellKey key)
    {
        if (cells.Count == Capacity && !cells.ContainsKey(key))
        {
            Sensing = ObstacleSensing.Full;
            return false;
        }

        ref Cell cell = ref CollectionsMarshal.GetValueRefOrAddDefault(cells, key, out _);
        if (cell.LastHitScan == scanNumber)
            return false;
        cell.LastHitScan = scanNumber;
        cell.Evidence = Math.Min(cell.Evidence + HitEvidence, MaxEvidence);
        if (cell.IsObstacle || cell.Evidence < ConfirmedEvidence)
            return false;
        cell.IsObstacle = true;
        return true;
    }

    /// <returns>Whether any obstacle went.</returns>
    private bool Erase(LaserScan scan, Pose2 scanner, double reach)
    {
        bool hasRemoved = false;
        Point2 intoScannerFrame = Point2.Polar(1, -scanner.Yaw);
        foreach (CellKey key in cells.Keys)
        {
            ref Cell cell = ref CollectionsMarshal.GetValueRefOrNullRef(cells, key);
            if (cell.LastHitScan == scanNumber)
                continue;
            Point2 fromScanner = (CentreOf(key) - scanner.Position).Rotated(intoScannerFrame);
            cell.Evidence -= EvidenceAgainst(cell, fromScanner, scan, reach);
            if (cell.Evidence > 0)
                continue;
            hasRemoved |= cell.IsObstacle;
            cells.Remove(key);
        }

        return hasRemoved;
    }

    /// <summary>For a cell that this scan did not hit.</summary>
    private int EvidenceAgainst(in Cell cell, Point2 fromScanner, LaserScan scan, double reach)
    {
        // When there is no room for what is near, what is beyond the scanner's range is forgotten.
        if (Sensing == ObstacleSensing.Full && fromScanner.Length > MaxRangeMetres)
            return MaxEvidence;

        // A hit that is not soon confirmed fades, whether or not its cell is in sight.
        if (!cell.IsObstacle)
            return SeenThroughEvidence;
        return fromScanner.Length <= reach ? EvidenceOfBeams(scan, fromScanner) : 0;
    }

    /// <summary>
    /// Every beam that touches the cell must pass beyond it, or a thin post would be erased by the beams beside it.
    /// </summary>
    private int EvidenceOfBeams(LaserScan scan, Point2 fromScanner)
    {
        double distance = fromScanner.Length;
        double centreBeam = mount.BeamAt(scan, fromScanner.Bearing);
        double halfWidthBeams = CellSide / 2 / Math.Max(distance, CellSide) / Math.Abs(scan.Step);
        int first = (int)Math.Floor(centreBeam - halfWidthBeams);
        int last = (int)Math.Ceiling(centreBeam + halfWidthBeams);
        if (first < 0 || last >= scan.Count)
            return 0;

        int evidence = NoEchoEvidence;
        foreach (float range in scan.Ranges[first..(last + 1)])
        {
            bool passesBeyond = range > distance + DiscRadius;
            if (!passesBeyond)
                return 0;
            if (float.IsFinite(range))
                evidence = SeenThroughEvidence;
        }

        return evidence;
    }

    private void Publish()
    {
        Obstacles.Clear();
        foreach ((CellKey key, Cell cell) in cells)
        {
            if (cell.IsObstacle)
                Obstacles.Add(CentreOf(key));
        }

        Revision++;
    }

    private struct Cell
    {
        public int Evidence;
        public int LastHitScan;
        public bool IsObstacle;
    }
}
