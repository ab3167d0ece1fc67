using System.Runtime.Intrinsics;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Scores a sample of a scan's echoes at every pose of a lattice, in slices, and keeps the best poses. Work is counted
/// in vector additions, each of which scores one echo at a strip of positions.
/// </summary>
/// <param name="capacity">How many poses are kept.</param>
internal sealed class LatticeSweep(int capacity)
{
    /// <summary>The score of a pose whose probes all lie on surfaces. It fits a byte.</summary>
    public const int FullScore = Probes * NearnessField.MaxNearness;

    // The probes come in rounds, each spread over the whole scan, so that a hopeless strip can be left early.
    private const int Rounds = 3;
    private const int ProbesPerRound = 20;
    private const int Probes = Rounds * ProbesPerRound;

    /// <summary>A strip is left when it is this far behind the pace of a pose that would be kept.</summary>
    private const int MaxLag = FullScore / 16;

    /// <summary>A pose with less than this is no place at all.</summary>
    private const int MinScore = FullScore * 45 / 100;

    /// <summary>A pose this far behind the best is no rival.</summary>
    private const int MaxDeficit = FullScore / 4;

    // A step in yaw moves a probe at the mean range by a cell. A scan of near things gets no coarser steps than this.
    private const double MaxYawStepRadians = 0.07;

    // Poses this near on the lattice would align to the same place.
    private const double NeighbourhoodCells = 2.3;
    private const double NeighbourhoodYawSteps = 3.5;

    // What aiming the probes costs, and comparing a pose with one on the shortlist.
    private const int AimingWork = 10 * Probes;
    private const int ComparingWork = 3;

    private readonly Point2[] points = new Point2[Probes];
    private readonly Point2[] normals = new Point2[Probes];
    private readonly int[] offsets = new int[Probes];
    private NearnessField? field;
    private SearchWindow window;
    private double yawStep;
    private int yawCount;

    // The rectangle of strips that holds a bounded window.
    private int firstStrip;
    private int columns;
    private int stripCount;

    // How far the sweep has come.
    private int yawIndex;
    private int stripIndex;
    private double yaw;

    public Shortlist Shortlist { get; } = new(capacity);

    public bool IsDone => yawIndex >= yawCount;

    /// <summary>What a pose must exceed to be kept.</summary>
    public int ScoreToBeat { get; private set; }

    public void Begin(NearnessField nearness, WeightedScan scan, in SearchWindow within)
    {
        field = nearness;
        window = within;
        Shortlist.Clear();
        ScoreToBeat = MinScore;
        yawIndex = 0;
        stripIndex = 0;
        yawCount = 0;
        LayOutStrips(nearness);
        if (stripCount == 0 || !PickProbes(scan))
            return;

        double meanRange = 0;
        foreach (Point2 point in points)
            meanRange += point.Length / Probes;
        yawStep = Math.Min(nearness.CellMetres / meanRange, MaxYawStepRadians);
        yawCount = 2 * (int)Math.Ceiling(Math.Min(window.Radians, Math.PI) / yawStep) + 1;
    }

    /// <returns>What is left of the work, which is nothing unless the sweep is done.</returns>
    public int Advance(int work)
    {
        while (!IsDone && work > 0)
        {
            if (stripIndex == 0)
            {
                AimProbes();
                work -= AimingWork;
            }

            work -= ScoreStrip(field!.StartOf(CurrentStrip()));
            stripIndex++;
            if (stripIndex < stripCount)
                continue;
            stripIndex = 0;
            yawIndex++;
        }

        return work;
    }

    private void LayOutStrips(NearnessField nearness)
    {
        if (window.IsEverywhere)
        {
            stripCount = nearness.FreeStrips.Length;
            return;
        }

        var reach = new Point2(window.Metres, window.Metres);
        (int left, int bottom) = nearness.StripNear(window.Centre.Position - reach);
        (int right, int top) = nearness.StripNear(window.Centre.Position + reach);
        firstStrip = bottom * nearness.StripsPerRow + left;
        columns = right - left + 1;
        stripCount = columns * (top - bottom + 1);
    }

    private int CurrentStrip()
    {
        if (window.IsEverywhere)
            return field!.FreeStrips[stripIndex];
        (int row, int column) = Math.DivRem(stripIndex, columns);
        return firstStrip + row * field!.StripsPerRow + column;
    }

    /// <summary>Picks echoes at even steps of weight. False if none is within the field's reach.</summary>
    private bool PickProbes(WeightedScan scan)
    {
        ReadOnlySpan<Echo> echoes = scan.Cloud.Echoes;
        double total = 0;
        for (int index = 0; index < echoes.Length; index++)
        {
            if (echoes[index].Point.Length < NearnessField.ReachMetres)
                total += scan.Weights[index];
        }

        double passed = 0;
        int picked = 0;
        for (int index = 0; index < echoes.Length; index++)
        {
            if (echoes[index].Point.Length >= NearnessField.ReachMetres)
                continue;
            passed += scan.Weights[index];
            for (; picked < Probes && passed > (picked + 0.5) * total / Probes; picked++)
            {
                int probe = picked % Rounds * ProbesPerRound + picked / Rounds;
                points[probe] = echoes[index].Point;
                normals[probe] = scan.Normals[index];
            }
        }

        return picked == Probes;
    }

    private void AimProbes()
    {
        int stepsFromCentre = yawIndex - yawCount / 2;
        yaw = Angles.Wrap(window.Centre.Yaw + stepsFromCentre * yawStep);
        Point2 forward = Point2.Polar(1, yaw);
        for (int probe = 0; probe < Probes; probe++)
            offsets[probe] = field!.OffsetOf(points[probe].Rotated(forward), normals[probe].Rotated(forward));
    }

    /// <returns>The work done.</returns>
    private int ScoreStrip(int start)
    {
        ReadOnlySpan<byte> cells = field!.Cells;
        Vector128<byte> scores = Vector128<byte>.Zero;
        for (int round = 1; round <= Rounds; round++)
        {
            foreach (int offset in offsets.AsSpan((round - 1) * ProbesPerRound, ProbesPerRound))
                scores += Vector128.Create(cells.Slice(start + offset, NearnessField.StripCells));
            int pace = round == Rounds ? ScoreToBeat : ScoreToBeat * round / Rounds - MaxLag;
            if (!Vector128.GreaterThanAny(scores, Vector128.Create((byte)pace)))
                return round * ProbesPerRound;
        }

        int work = Probes;
        for (int lane = 0; lane < NearnessField.StripCells; lane++)
        {
            if (scores[lane] <= ScoreToBeat)
                continue;
            Keep(field.CentreOf(start + lane), scores[lane]);
            work += ComparingWork * Shortlist.Count;
        }

        return work;
    }

    private void Keep(Point2 position, int score)
    {
        if (position.DistanceTo(window.Centre.Position) > window.Metres + field!.CellMetres)
            return;
        var pose = new Pose2(position, yaw);
        Shortlist.Add(
            new SearchWindow(pose, NeighbourhoodCells * field.CellMetres, NeighbourhoodYawSteps * yawStep),
            score
        );
        ScoreToBeat = Math.Max(ScoreToBeat, score - MaxDeficit);
        if (Shortlist.IsFull)
            ScoreToBeat = Math.Max(ScoreToBeat, Shortlist[Shortlist.Count - 1].Score);
    }
}
