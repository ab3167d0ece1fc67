using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Aligns a cloud with a map by Gauss-Newton on the distances from its points to their surfaces, from coarse grids to
/// fine. It allocates nothing.
/// </summary>
internal static class ScanMatcher
{
    /// <summary>Fewer echoes than this fit too many places to be worth matching.</summary>
    public const int MinPoints = 20;

    /// <summary>Of an echo from its surface.</summary>
    private const double PointSigmaMetres = 0.04;

    /// <summary>Neighbouring echoes share their errors, so more than this many tell no more.</summary>
    private const double IndependentPoints = 100;

    /// <summary>A coarser grid only has to get near, so it uses no more echoes than this.</summary>
    private const int MaxCoarsePoints = 120;

    /// <summary>A post is seen on a different side from each place, so it counts for less than a wall.</summary>
    private const double PostWeight = 0.3;

    /// <summary>A grid repeats, so a patch that it names from farther off than this is somewhere else.</summary>
    private const int MaxPairingCells = SurfaceMap.ReachCells + 2;

    /// <summary>The back of a wall cannot have been seen. A little is allowed, for a beam that grazes it.</summary>
    private const double MinFacingCosine = -0.1;

    /// <summary>A step is cut to this and to one cell, since the pairing of echoes holds no farther.</summary>
    private const double MaxStepRadians = 0.1;

    // A grid is done after this many steps, or after a step this short. Only the fine one needs to be exact.
    private const int MaxFineIterations = 10;
    private const int MaxCoarseIterations = 5;
    private const double FineToleranceCells = 0.01;
    private const double CoarseToleranceCells = 0.1;

    /// <summary>Turns a step in yaw into the distance that it moves an echo.</summary>
    private const double TypicalRangeMetres = 5;

    /// <param name="map">The surfaces.</param>
    /// <param name="cloud">The scan.</param>
    /// <param name="guess">Where to start. The result stays there along a direction that the scan leaves open.</param>
    /// <param name="prior">The information of the guess.</param>
    /// <param name="coarsestLevel">The first grid to use.</param>
    public static Match Align(SurfaceMap map, Cloud cloud, Pose2 guess, in Matrix3 prior, int coarsestLevel)
    {
        if (cloud.Count < MinPoints)
            return new Match(guess, Information: default, Score: 0);

        Pose2 pose = guess;
        for (int level = coarsestLevel; level >= SurfaceMap.FineLevel; level--)
            pose = AlignOnLevel(map, cloud, pose, guess, prior, level);

        Linearization final = Linearize(map, cloud, pose, SurfaceMap.FineLevel);
        return new Match(pose, final.Information, final.Score);
    }

    private static Pose2 AlignOnLevel(SurfaceMap map, Cloud cloud, Pose2 pose, Pose2 guess, in Matrix3 prior, int level)
    {
        bool isFine = level == SurfaceMap.FineLevel;
        double side = SurfaceMap.CellSide(level);
        int maxIterations = isFine ? MaxFineIterations : MaxCoarseIterations;
        double toleranceMetres = (isFine ? FineToleranceCells : CoarseToleranceCells) * side;
        for (int iteration = 0; iteration < maxIterations; iteration++)
        {
            Linearization scan = Linearize(map, cloud, pose, level);
            Vector3 rightSide = scan.RightSide + prior * Vector3.Between(pose, guess);
            Vector3 step = (scan.Information + prior).Inverse * rightSide;

            double stepMetres = double.Hypot(step.X, step.Y);
            double shareOfLimit = Math.Max(stepMetres / side, Math.Abs(step.Yaw) / MaxStepRadians);
            if (!double.IsFinite(shareOfLimit))
                break;
            pose += step * (1 / Math.Max(shareOfLimit, 1));
            if (stepMetres + TypicalRangeMetres * Math.Abs(step.Yaw) < toleranceMetres)
                break;
        }

        return pose;
    }

    /// <summary>Pairs each echo with its nearest patch, and sums up what the pairs ask of the pose.</summary>
    private static Linearization Linearize(SurfaceMap map, Cloud cloud, Pose2 pose, int level)
    {
        double side = SurfaceMap.CellSide(level);
        double cellsPerMetre = 1 / side;
        double cellsPerSquareMetre = 1 / (side * side);
        double maxSquaredGap = Math.Pow(MaxPairingCells * side, 2);
        Point2 forward = pose.Forward;
        ReadOnlySpan<Echo> echoes = cloud.Echoes;
        int stride = level == SurfaceMap.FineLevel ? 1 : 1 + echoes.Length / MaxCoarsePoints;

        NormalEquations equations = default;
        double weightSum = 0;
        for (int index = 0; index < echoes.Length; index += stride)
        {
            Point2 leverArm = echoes[index].Point.Rotated(forward);
            Point2 point = pose.Position + leverArm;
            ref Patch patch = ref map.Nearest(level, cellsPerMetre, point);
            Point2 gap = patch.Point - point;

            // Both tests are written so that NaN fails them.
            bool isNear = patch.Weight > 0 && gap.LengthSquared < maxSquaredGap;
            if (!isNear)
                continue;
            bool isFront = patch.Normal.Dot(echoes[index].Facing.Rotated(forward)) >= MinFacingCosine;
            if (!isFront)
                continue;

            // A Cauchy weight, which halves at one cell, keeps what is not on the map from pulling the pose.
            bool isPost = patch.Normal == default;
            double distance = isPost ? gap.Length : gap.Dot(patch.Normal);
            double weight = 1 / (1 + distance * distance * cellsPerSquareMetre);
            weightSum += weight;
            if (isPost)
            {
                equations.Add(new Point2(1, 0), leverArm, gap.X, weight * PostWeight);
                equations.Add(new Point2(0, 1), leverArm, gap.Y, weight * PostWeight);
            }
            else
            {
                equations.Add(patch.Normal, leverArm, distance, weight);
            }
        }

        Matrix3 matrix = equations.Matrix;
        Matrix3 projection = ProjectionOntoConstrained(matrix, map.NormalVariance);
        double pointsPerEcho = Math.Min(stride, IndependentPoints * stride / echoes.Length);
        double scale = pointsPerEcho / (PointSigmaMetres * PointSigmaMetres);
        return new Linearization(
            Information: projection * matrix * projection * scale,
            RightSide: projection * equations.RightSide * scale,
            Score: weightSum * stride / echoes.Length
        );
    }

    /// <summary>
    /// Takes away the information along the weakest direction that noise in the normals would give by itself.
    /// </summary>
    private static Matrix3 ProjectionOntoConstrained(in Matrix3 information, double normalVariance)
    {
        (double larger, double smaller, double bearing) = information.PositionAxes;
        double noise = normalVariance * (larger + smaller);
        double keptShare = smaller > noise ? 1 - noise / smaller : 0;
        return Matrix3.Diagonal(1, keptShare, 1).Rotated(bearing);
    }

    /// <summary>The best step from a pose solves "information × step = right side".</summary>
    private readonly record struct Linearization(Matrix3 Information, Vector3 RightSide, double Score);
}
