using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Finds a pose that is known only roughly: tries a lattice of them on a coarse grid, then aligns the most promising.
/// It works in slices, so that the control loop can spread a search over many ticks.
/// </summary>
internal sealed class PoseSearch
{
    /// <summary>Each pose of the lattice is scored by this many echoes, spread over the scan.</summary>
    private const int MaxProbes = 64;

    /// <summary>How many of the lattice's best poses are aligned with the whole scan.</summary>
    private const int MaxCandidates = 24;

    /// <summary>A larger lattice takes too long on the medium grid, and moves to the coarse one.</summary>
    private const int MaxMediumLatticePoses = 60_000;

    /// <summary>The lattice's step on the medium grid. On the coarse one it is a cell.</summary>
    private const double MediumStepCells = 1.4;

    /// <summary>A step in yaw moves an echo at this range as far as a step in position does.</summary>
    private const double TypicalRangeMetres = 6;

    /// <summary>A probe this far from a surface has missed altogether.</summary>
    private const double FullMissCells = 2;

    /// <summary>A probe on the back of a surface counts as at least this much of a miss.</summary>
    private const double BackFaceMiss = 0.5;

    /// <summary>About what aligning a candidate costs.</summary>
    private const int AlignLookUpsPerEcho = 20;

    // The sigmas with which a candidate is held to its place while it is aligned, in steps of the lattice.
    private const double PriorSigmaSteps = 3;
    private const double PriorSigmaYawSteps = 5;

    // Poses this near on the lattice would align to the same place, so only the better is a candidate.
    private const double NeighbourhoodSteps = 1.5;
    private const double NeighbourhoodYawSteps = 2.5;

    // An aligned pose is a rival only if it is outside these, and far off by the best match's own information.
    private const double SamePlaceMetres = 0.25;
    private const double SamePlaceRadians = 0.05;
    private const double RivalSquaredSigmas = 25;

    private readonly Cloud cloud = new();
    private readonly Echo[] probes = new Echo[MaxProbes];
    private readonly Candidate[] candidates = new Candidate[MaxCandidates];
    private readonly Match[] aligned = new Match[MaxCandidates];
    private SurfaceMap? map;
    private Pose2 centre;
    private double radius;

    // The lattice, which reaches this many steps to each side of the centre.
    private int level;
    private double step;
    private double yawStep;
    private int stepsEachWay;
    private int yawStepsEachWay;

    // How far the search has come.
    private int yawIndex;
    private int row;
    private int candidateCount;
    private int alignedCount;

    /// <summary>The best match, once the search is done.</summary>
    public Match Best { get; private set; }

    /// <summary>The score of the best other place, which tells how sure <see cref="Best"/> is.</summary>
    public double RivalScore { get; private set; }

    private bool HasRowsLeft => yawIndex <= yawStepsEachWay;

    private bool HasCandidatesLeft => alignedCount < candidateCount;

    public void Begin(SurfaceMap surfaces, Cloud scan, Pose2 around, double withinMetres, double withinRadians)
    {
        map = surfaces;
        centre = around;
        radius = withinMetres;
        cloud.CopyFrom(scan);

        LayOutLattice(SurfaceMap.MediumLevel, MediumStepCells, withinRadians);
        long poses = 2L * stepsEachWay * (2L * stepsEachWay) * (2L * yawStepsEachWay);
        if (poses > MaxMediumLatticePoses)
            LayOutLattice(SurfaceMap.CoarseLevel, stepCells: 1, withinRadians);

        yawIndex = -yawStepsEachWay;
        row = -stepsEachWay;
        candidateCount = 0;
        alignedCount = 0;
    }

    /// <summary>Does about this many grid look-ups, and tells whether the search is done.</summary>
    public bool Advance(int lookUps)
    {
        // A pose is given up after about half of its probes.
        int lookUpsPerRow = (2 * stepsEachWay + 1) * MaxProbes / 2;
        while (HasRowsLeft && lookUps > 0)
        {
            ScoreRow();
            MoveToNextRow();
            lookUps -= lookUpsPerRow;
        }

        while (HasCandidatesLeft && lookUps > 0)
        {
            AlignNextCandidate();
            lookUps -= AlignLookUpsPerEcho * cloud.Count;
        }

        if (HasRowsLeft || HasCandidatesLeft)
            return false;
        ChooseBest();
        return true;
    }

    private static bool AreNear(Pose2 a, Pose2 b, double metres, double radians) =>
        a.Position.DistanceTo(b.Position) < metres && Math.Abs(Angles.Wrap(a.Yaw - b.Yaw)) < radians;

    private void LayOutLattice(int gridLevel, double stepCells, double withinRadians)
    {
        level = gridLevel;
        step = SurfaceMap.CellSide(level) * stepCells;
        yawStep = step / TypicalRangeMetres;
        stepsEachWay = (int)Math.Ceiling(radius / step);
        yawStepsEachWay = (int)Math.Ceiling(Math.Min(withinRadians, Math.PI) / yawStep);
    }

    private void MoveToNextRow()
    {
        if (row < stepsEachWay)
        {
            row++;
            return;
        }

        row = -stepsEachWay;
        yawIndex++;
    }

    /// <summary>Each pose starts with a point for every probe, and loses some of it if the probe misses.</summary>
    private void ScoreRow()
    {
        double yaw = centre.Yaw + yawIndex * yawStep;
        int probeCount = AimProbes(yaw);
        double side = SurfaceMap.CellSide(level);
        double cellsPerMetre = 1 / side;
        double missPerSquareMetre = 1 / (FullMissCells * FullMissCells * side * side);

        for (int column = -stepsEachWay; column <= stepsEachWay; column++)
        {
            Point2 position = centre.Position + new Point2(column, row) * step;
            double score = probeCount;
            double scoreToBeat = candidateCount == MaxCandidates ? candidates[^1].Score : 0;
            for (int probe = 0; probe < probeCount && score > scoreToBeat; probe++)
            {
                Point2 point = position + probes[probe].Point;
                ref Patch patch = ref map!.Nearest(level, cellsPerMetre, point);
                double miss = 1;
                if (patch.Weight > 0)
                    miss = Math.Min((patch.Point - point).LengthSquared * missPerSquareMetre, 1);
                bool isBackFace = patch.Normal.Dot(probes[probe].Facing) < 0;
                score -= isBackFace ? Math.Max(miss, BackFaceMiss) : miss;
            }

            if (score > scoreToBeat && position.DistanceTo(centre.Position) <= radius + step)
                AddCandidate(new Pose2(position, Angles.Wrap(yaw)), score);
        }
    }

    /// <summary>Picks the probes and turns them to a yaw.</summary>
    /// <returns>How many there are.</returns>
    private int AimProbes(double yaw)
    {
        int count = Math.Min(MaxProbes, cloud.Count);
        Point2 forward = Point2.Polar(1, yaw);
        for (int probe = 0; probe < count; probe++)
        {
            Echo echo = cloud.Echoes[probe * cloud.Count / count];
            probes[probe] = new Echo(echo.Point.Rotated(forward), echo.Facing.Rotated(forward));
        }

        return count;
    }

    /// <summary>Keeps the list in order of score, with one pose from each neighbourhood.</summary>
    private void AddCandidate(Pose2 pose, double score)
    {
        int place = IndexOfCandidateNear(pose);
        if (place < 0)
        {
            // In a full list it takes the place of the worst.
            candidateCount = Math.Min(candidateCount + 1, MaxCandidates);
            place = candidateCount - 1;
        }
        else if (candidates[place].Score >= score)
        {
            return;
        }

        while (place > 0 && candidates[place - 1].Score < score)
        {
            candidates[place] = candidates[place - 1];
            place--;
        }

        candidates[place] = new Candidate(pose, score);
    }

    private int IndexOfCandidateNear(Pose2 pose)
    {
        for (int index = 0; index < candidateCount; index++)
        {
            if (AreNear(candidates[index].Pose, pose, NeighbourhoodSteps * step, NeighbourhoodYawSteps * yawStep))
                return index;
        }

        return -1;
    }

    private void AlignNextCandidate()
    {
        Matrix3 prior = Matrix3.Covariance(PriorSigmaSteps * step, PriorSigmaYawSteps * yawStep).Inverse;
        aligned[alignedCount] = ScanMatcher.Align(map!, cloud, candidates[alignedCount].Pose, prior, level);
        alignedCount++;
    }

    private void ChooseBest()
    {
        ReadOnlySpan<Match> matches = aligned.AsSpan(0, alignedCount);
        Best = new Match(centre, Information: default, Score: 0);
        foreach (Match match in matches)
        {
            if (match.Score > Best.Score)
                Best = match;
        }

        RivalScore = 0;
        foreach (Match match in matches)
        {
            if (IsRival(match.Pose))
                RivalScore = Math.Max(RivalScore, match.Score);
        }
    }

    /// <summary>Another place along a direction that the scan leaves open, as in a corridor, is no rival.</summary>
    private bool IsRival(Pose2 pose) =>
        !AreNear(pose, Best.Pose, SamePlaceMetres, SamePlaceRadians)
        && Best.Information.SquaredSigmas(Vector3.Between(Best.Pose, pose)) > RivalSquaredSigmas;

    private readonly record struct Candidate(Pose2 Pose, double Score);
}
