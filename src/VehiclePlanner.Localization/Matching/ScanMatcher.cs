using System.Runtime.CompilerServices;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <param name="Pose">Where the scan fits best.</param>
/// <param name="Information">The inverse of its covariance, from the scan alone. It is zero along a direction that the scan leaves open.</param>
/// <param name="Score">From 0 to 1: the share of the echoes that lie on the map's surfaces, the nearer the more.</param>
internal readonly record struct Match(Pose2 Pose, Matrix3 Information, double Score)
{
    private static readonly Matrix3 Vague = Matrix3.Covariance(100, 10).Inverse;

    /// <summary>In m² and rad², and positive definite.</summary>
    public Matrix3 Covariance => (Information + Vague).Inverse;
}

/// <summary>Aligns a cloud with a map by Gauss-Newton on the distances from its points to their surfaces, from coarse grids to fine.</summary>
internal static class ScanMatcher
{
    public const int LeastPoints = 20;

    /// <summary>Of an echo from its surface, in metres.</summary>
    private const double PointSigma = 0.04;

    /// <summary>Neighbouring echoes share their errors, so more than this many tell no more.</summary>
    private const double IndependentPoints = 100;

    private const double PostWeight = 0.3;
    private const double LongestTurn = 0.1;

    /// <param name="map">The surfaces.</param>
    /// <param name="cloud">The scan.</param>
    /// <param name="guess">Where to start. The result stays there along any direction that the scan leaves open.</param>
    /// <param name="trust">The information of the guess.</param>
    /// <param name="coarsestLevel">The first grid to use.</param>
    public static Match Align(SurfaceMap map, Cloud cloud, Pose2 guess, in Matrix3 trust, int coarsestLevel)
    {
        Pose2 pose = guess;
        for (int level = coarsestLevel; level >= 0 && cloud.Count >= LeastPoints; level--)
        {
            double side = SurfaceMap.CellSide(level);
            for (int iteration = 0; iteration < (level == 0 ? 10 : 5); iteration++)
            {
                (Matrix3 information, Vector3 pull, _) = Linearize(map, cloud, pose, level);
                Vector3 step = (information + trust).Inverse * (pull + trust * Vector3.Between(pose, guess));
                double size = Math.Max(double.Hypot(step.X, step.Y) / side, Math.Abs(step.Yaw) / LongestTurn);
                if (!double.IsFinite(size))
                    break;
                pose += step * (1 / Math.Max(size, 1));
                if (double.Hypot(step.X, step.Y) + 5 * Math.Abs(step.Yaw) < (level == 0 ? 0.01 : 0.1) * side)
                    break;
            }
        }

        (Matrix3 final, _, double score) = cloud.Count >= LeastPoints ? Linearize(map, cloud, pose, 0) : default;
        return new(pose, final, score);
    }

    private static (Matrix3 Information, Vector3 Pull, double Score) Linearize(
        SurfaceMap map,
        Cloud cloud,
        Pose2 pose,
        int level
    )
    {
        double side = SurfaceMap.CellSide(level);
        double cellsPerMetre = 1 / side;
        double softness = 1 / (side * side);
        double farthest = Math.Pow((SurfaceMap.Reach + 2) * side, 2);
        Point2 forward = pose.Forward;
        ReadOnlySpan<Echo> echoes = cloud.Echoes;
        int stride = level == 0 ? 1 : 1 + echoes.Length / 120;
        Sums sums = default;
        double score = 0;
        for (int index = 0; index < echoes.Length; index += stride)
        {
            Point2 arm = echoes[index].Point.Rotated(forward);
            Point2 point = pose.Position + arm;
            ref Patch patch = ref map.Nearest(level, cellsPerMetre, point);
            Point2 gap = patch.Point - point;

            // Written so that NaN fails it. The back of a wall cannot have been seen.
            if (
                !(
                    patch.Weight > 0
                    && gap.LengthSquared < farthest
                    && patch.Normal.Dot(echoes[index].Facing.Rotated(forward)) >= -0.1
                )
            )
                continue;
            bool isPost = patch.Normal == default;
            double distance = isPost ? gap.Length : gap.Dot(patch.Normal);
            double weight = 1 / (1 + distance * distance * softness);
            score += weight;
            if (isPost)
            {
                sums.Add(new(1, 0), arm, gap.X, weight * PostWeight);
                sums.Add(new(0, 1), arm, gap.Y, weight * PostWeight);
            }
            else
            {
                sums.Add(patch.Normal, arm, distance, weight);
            }
        }

        Matrix3 normal = sums.Matrix;
        Matrix3 filter = KeepWhatIsConstrained(normal, map.NormalNoise);
        double scale = Math.Min(stride, IndependentPoints * stride / echoes.Length) / (PointSigma * PointSigma);
        return (filter * normal * filter * scale, filter * sums.Pull * scale, score * stride / echoes.Length);
    }

    /// <summary>Takes away the information along the weakest direction that noise in the normals would give by itself.</summary>
    private static Matrix3 KeepWhatIsConstrained(in Matrix3 normal, double normalNoise)
    {
        (double larger, double smaller, double bearing) = normal.PositionAxes;
        double noise = normalNoise * (larger + smaller);
        return Matrix3.Diagonal(1, smaller > noise ? 1 - noise / smaller : 0, 1).Turned(bearing);
    }

    /// <summary>The normal equations.</summary>
    private struct Sums
    {
        private double xx;
        private double xy;
        private double xt;
        private double yy;
        private double yt;
        private double tt;
        private double x;
        private double y;
        private double t;

        public readonly Matrix3 Matrix => new(new(xx, xy, xt), new(xy, yy, yt), new(xt, yt, tt));

        public readonly Vector3 Pull => new(x, y, t);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Point2 normal, Point2 arm, double distance, double weight)
        {
            double turn = arm.Cross(normal);
            double wx = weight * normal.X;
            double wy = weight * normal.Y;
            double wt = weight * turn;
            (xx, xy, xt) = (xx + wx * normal.X, xy + wx * normal.Y, xt + wx * turn);
            (yy, yt, tt) = (yy + wy * normal.Y, yt + wy * turn, tt + wt * turn);
            (x, y, t) = (x + wx * distance, y + wy * distance, t + wt * distance);
        }
    }
}
