using System.Runtime.InteropServices;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using CellKey = (int X, int Y);

namespace VehiclePlanner.Localization;

/// <summary>
/// The evidence for obstacles, in one frame. Two scans in a row make a cell an obstacle, and it stays one until beams
/// have passed through it several times: out of sight is not gone.
/// </summary>
/// <param name="mount">Where the scanner sits.</param>
/// <param name="body">Echoes from within it are dropped.</param>
/// <param name="rules">The configuration's.</param>
/// <param name="capacity">In cells. It is fixed, so that an update allocates nothing.</param>
internal sealed class ObstacleCells(LidarMount mount, Footprint body, ObstacleRules rules, int capacity)
{
    /// <summary>In metres. A disc of this radius covers a cell.</summary>
    public const double HalfDiagonal = CellSide * 0.71;

    /// <summary>Farther echoes are unreliable.</summary>
    public const double MaxRangeMetres = 18;

    /// <summary>In metres.</summary>
    private const double CellSide = 0.1;

    /// <summary>Nearer echoes come from the scanner's own window.</summary>
    private const double MinRangeMetres = 0.1;

    /// <summary>A slope that the vehicle can climb looks like a wall only from farther off than this.</summary>
    private const double NearMetres = 2.5;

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

    // A tilted beam may pass over a thing. Up a steady slope it may be higher, though the slope may end before it.
    private const double MaxRiseOverGroundMetres = 0.25;
    private const double MaxRiseMetres = 1;

    /// <summary>The mean is of about so many of the latest echoes, which are mostly the nearest and best.</summary>
    private const int MeanEchoes = 50;

    /// <summary>An obstacle moves only when its mean has left it by this much, or it would tremble.</summary>
    private const double MinMoveMetres = 0.015;

    private const double MaxAgeSeconds = 120;

    private readonly Dictionary<CellKey, Cell> cells = new(capacity);
    private int scanNumber;

    /// <summary>Whether the obstacles differ from those that <see cref="AddTo"/> last gave.</summary>
    public bool HasChanged { get; private set; }

    /// <summary>Whether the last scan had an echo that there was no room for.</summary>
    public bool IsFull { get; private set; }

    public bool IsEmpty => cells.Count == 0;

    /// <param name="view">The scan.</param>
    /// <param name="map">Echoes from its walls are no obstacles. Null if it is in another frame.</param>
    public void Update(in ScanInView view, ClearanceField? map)
    {
        scanNumber++;
        IsFull = false;
        Mark(view, map);
        Erase(view);
    }

    public void Clear() => ForgetUnseenSince(double.PositiveInfinity);

    public void Age(double now)
    {
        if (rules.Ages)
            ForgetUnseenSince(now - MaxAgeSeconds);
    }

    public void ForgetUnseenSince(double time)
    {
        foreach ((CellKey key, Cell cell) in cells)
        {
            if (cell.HitAt < time)
                Remove(key, cell);
        }
    }

    public void ForgetBeyond(Point2 centre, double metres)
    {
        foreach ((CellKey key, Cell cell) in cells)
        {
            if ((cell.Position - centre).LengthSquared > metres * metres)
                Remove(key, cell);
        }
    }

    /// <param name="all">Gets every obstacle.</param>
    /// <param name="seenFromNear">Gets those that have been hit at a short range.</param>
    /// <param name="frame">Where the cells' frame lies in that of the sets.</param>
    public void AddTo(ObstacleSet all, ObstacleSet seenFromNear, Pose2 frame)
    {
        Point2 forward = frame.Forward;
        foreach (Cell cell in cells.Values)
        {
            if (!cell.IsObstacle)
                continue;
            Point2 centre = frame.Position + cell.Position.Rotated(forward);
            all.Add(centre);
            if (cell.WasSeenFromNear)
                seenFromNear.Add(centre);
        }

        HasChanged = false;
    }

    private static CellKey KeyOf(Point2 point) =>
        ((int)Math.Floor(point.X / CellSide), (int)Math.Floor(point.Y / CellSide));

    private static Point2 CentreOf(CellKey key) => new((key.X + 0.5) * CellSide, (key.Y + 0.5) * CellSide);

    private void Remove(CellKey key, in Cell cell)
    {
        HasChanged |= cell.IsObstacle;
        cells.Remove(key);
    }

    private void Mark(in ScanInView view, ClearanceField? map)
    {
        LaserScan scan = view.Scan;
        Pose2 vehicle = view.Vehicle.Pose;
        Point2 forward = vehicle.Forward;
        for (int beam = 0; beam < scan.Count; beam++)
        {
            double range = scan.Ranges[beam];
            bool isInRange = range >= MinRangeMetres && range <= view.Reach;
            if (!isInRange)
                continue;
            Point2 inBody = mount.PointOf(scan, beam, range);
            Point2 point = vehicle.Position + view.Tilt.FromAbove(inBody).Rotated(forward);
            bool isOnTheMap = map?.At(point) <= RangeErrorMetres + OnMapSigmas * view.SigmaAt(range);
            if (!isOnTheMap && !body.Covers(inBody))
                CountHit(point, range, scan.Time);
        }
    }

    private void CountHit(Point2 point, double range, double time)
    {
        CellKey key = KeyOf(point);
        if (cells.Count == capacity && !cells.ContainsKey(key))
        {
            IsFull = true;
            return;
        }

        ref Cell cell = ref CollectionsMarshal.GetValueRefOrAddDefault(cells, key, out _);
        cell.Echoes = Math.Min(cell.Echoes + 1, MeanEchoes);
        cell.Mean = cell.Mean.Toward(point, 1.0 / cell.Echoes);
        Point2 position = rules.IsFine ? cell.Mean : CentreOf(key);
        if (!cell.IsObstacle || (position - cell.Position).LengthSquared > MinMoveMetres * MinMoveMetres)
        {
            cell.Position = position;
            HasChanged |= cell.IsObstacle;
        }

        if (range < NearMetres && !cell.WasSeenFromNear)
        {
            cell.WasSeenFromNear = true;
            HasChanged |= cell.IsObstacle;
        }

        if (cell.LastHitScan == scanNumber)
            return;
        cell.LastHitScan = scanNumber;
        cell.HitAt = time;
        cell.Evidence = Math.Min(cell.Evidence + HitEvidence, MaxEvidence);
        if (cell.IsObstacle || cell.Evidence < ConfirmedEvidence)
            return;
        cell.IsObstacle = true;
        HasChanged = true;
    }

    private void Erase(in ScanInView view)
    {
        Pose2 vehicle = view.Vehicle.Pose;
        Point2 intoBody = Point2.Polar(1, -vehicle.Yaw);
        foreach (CellKey key in cells.Keys)
        {
            ref Cell cell = ref CollectionsMarshal.GetValueRefOrNullRef(cells, key);
            if (cell.LastHitScan == scanNumber)
                continue;
            Point2 inBody = (cell.Position - vehicle.Position).Rotated(intoBody) - view.Tilt.Lean;
            cell.Evidence -= EvidenceAgainst(cell, inBody, view);
            if (cell.Evidence <= 0)
                Remove(key, cell);
        }
    }

    /// <summary>For a cell that this scan did not hit.</summary>
    private int EvidenceAgainst(in Cell cell, Point2 inBody, in ScanInView view)
    {
        // When there is no room for what is near, what is beyond the scanner's range is forgotten.
        Point2 fromScanner = inBody - mount.Pose.Position;
        if (IsFull && fromScanner.Length > MaxRangeMetres)
            return MaxEvidence;

        // A hit that is not soon confirmed fades, whether or not its cell is in sight.
        if (!cell.IsObstacle || (rules.IsFine && IsWellUnderBody(inBody)))
            return SeenThroughEvidence;

        bool mayPassOver =
            view.Tilt.RiseOverGroundAt(inBody) > MaxRiseOverGroundMetres || view.Tilt.RiseAt(inBody) > MaxRiseMetres;
        if (mayPassOver || fromScanner.Length > view.Reach)
            return 0;
        return EvidenceOfBeams(view.Scan, fromScanner.Length, Angles.Wrap(fromScanner.Bearing - mount.Pose.Yaw));
    }

    /// <summary>Whatever was there has gone, and no beam can show it.</summary>
    private bool IsWellUnderBody(Point2 inBody) =>
        Math.Abs(inBody.X) < body.HalfLength - CellSide && Math.Abs(inBody.Y) < body.HalfWidth - CellSide;

    /// <summary>
    /// Every beam that touches the cell must pass beyond it, or a thin post would be erased by the beams beside it.
    /// </summary>
    private int EvidenceOfBeams(LaserScan scan, double distance, double bearing)
    {
        double centreBeam = mount.BeamAt(scan, bearing);
        double halfWidthBeams = CellSide / 2 / Math.Max(distance, CellSide) / Math.Abs(scan.Step);
        int first = (int)Math.Floor(centreBeam - halfWidthBeams);
        int last = (int)Math.Ceiling(centreBeam + halfWidthBeams);
        if (first < 0 || last >= scan.Count)
            return 0;

        int evidence = NoEchoEvidence;
        foreach (float range in scan.Ranges[first..(last + 1)])
        {
            bool passesBeyond = range > distance + HalfDiagonal;
            if (!passesBeyond)
                return 0;
            if (float.IsFinite(range))
                evidence = SeenThroughEvidence;
        }

        return evidence;
    }

    private struct Cell
    {
        /// <summary>Where it is taken to be.</summary>
        public Point2 Position;
        public Point2 Mean;
        public double HitAt;
        public int Echoes;
        public int Evidence;
        public int LastHitScan;
        public bool IsObstacle;
        public bool WasSeenFromNear;
    }
}
