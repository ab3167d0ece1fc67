using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// The mean level of a threat whose position has a normal error of sigma along each axis. It has no closed form, so it
/// is tabulated, a row at a time, so that a deadline can interrupt the work.
/// </summary>
/// <remarks>
/// Each row is for one distance from the given position. It has the mean for a threat that looks all round, and the
/// share of that which comes from sight lines within each angle of the bearing from that position. A sector's level is
/// the difference of two such shares.
/// </remarks>
internal sealed class MeanLevel
{
    /// <summary>The chance that it is farther off than this is under 2 in 100 million.</summary>
    public const double MaxErrorSigmas = 6;

    // These keep the table within about 0.1 % of the true mean, except in its faint tails.
    private const int AngleSteps = 32;
    private const double RowsPerSigma = 8;
    private const double RowsPerDistance = 32;

    // This far beyond its last radius, the error in its position changes the level by only 0.02 %.
    private const double FarSigmas = 100;

    // How strongly the angles of a row crowd toward zero, for each sigma of its distance.
    private const double CrowdingPerSigma = 1.5;

    // In the units of Deadline.
    private const int WorkPerRow = 2048;

    private readonly Threat threat;
    private readonly double sigma;
    private readonly double[] distances;

    // Each row's level times Spread, which leaves little to interpolate.
    private readonly float[] levels;

    // For each row, AngleSteps + 1 shares that rise from 0 to a half. Empty if the threat looks all round.
    private readonly float[] shares;
    private readonly Point2 facingConjugate;
    private readonly double halfWidth;
    private int rowsDone;

    /// <summary>Takes all the memory that it needs.</summary>
    public MeanLevel(Threat uncertain)
    {
        threat = uncertain.WithFiniteMean();
        sigma = threat.Sigma;
        distances = [.. RowDistances()];
        levels = new float[distances.Length];
        shares = [];
        if (threat.Sector is not { WidthDegrees: < 360 } sector)
            return;
        shares = new float[distances.Length * (AngleSteps + 1)];
        facingConjugate = Point2.Polar(1, -sector.YawDegrees * Angles.Degree);
        halfWidth = sector.WidthDegrees * Angles.Degree / 2;
    }

    public bool IsComplete => rowsDone == distances.Length;

    /// <summary>Fills one more row, and returns the work that it took.</summary>
    public int Advance()
    {
        double distance = distances[rowsDone];
        double crowding = CrowdingPerSigma * distance / sigma;
        Span<double> sums = stackalloc double[AngleSteps + 1];
        for (int step = 0; step < AngleSteps; step++)
        {
            double fraction = (step + 0.5) / AngleSteps;
            double divisor = 1 + (1 - fraction) * crowding;
            double angle = Math.PI * fraction / divisor;
            double radians = Math.PI * (1 + crowding) / (divisor * divisor * AngleSteps);
            sums[step + 1] = sums[step] + radians * LevelPerRadian(distance, angle);
        }

        double allRound = 2 * sums[^1];
        levels[rowsDone] = (float)(allRound * Spread(distance));
        if (shares.Length > 0 && allRound > 0)
        {
            for (int step = 0; step <= AngleSteps; step++)
                shares[rowsDone * (AngleSteps + 1) + step] = (float)(sums[step] / allRound);
        }

        rowsDone++;
        return WorkPerRow;
    }

    /// <summary>Exposure per metre, at a displacement from the threat's given position.</summary>
    public double At(Point2 offset)
    {
        double distance = offset.Length;
        if (distance >= threat.Range + MaxErrorSigmas * sigma)
            return 0;
        int found = Array.BinarySearch(distances, distance);
        int row = Math.Clamp(found < 0 ? ~found - 1 : found, 0, distances.Length - 2);
        double toNext = (distance - distances[row]) / (distances[row + 1] - distances[row]);
        double allRound =
            toNext > 1
                ? Certain(distance)
                : (levels[row] + toNext * (levels[row + 1] - levels[row])) / Spread(distance);
        if (shares.Length == 0)
            return allRound;

        double bearing = Math.Abs(offset.Rotated(facingConjugate).Bearing);
        double crowding = CrowdingPerSigma * distance / sigma;
        toNext = Math.Min(toNext, 1);
        double toFarEdge = ShareWithin(bearing + halfWidth, crowding, row, toNext);
        double toNearEdge = ShareWithin(bearing - halfWidth, crowding, row, toNext);
        return allRound * Math.Max(toFarEdge - toNearEdge, 0);
    }

    /// <summary>How far a distance is from the nearest at which the level of a known position bends or ends.</summary>
    public double ToNearestRadius(double distance)
    {
        double nearest = Math.Min(Math.Abs(distance - threat.MinRadius), Math.Abs(distance - threat.MaxRadius));
        return Math.Min(nearest, Math.Abs(distance - threat.Range));
    }

    private double Spread(double distance) => distance * distance + sigma * sigma;

    private double Certain(double distance)
    {
        double held = Math.Clamp(distance, threat.MinRadius, threat.MaxRadius);
        return threat.Severity / (held * held);
    }

    private IEnumerable<double> RowDistances()
    {
        double lastRadius = double.IsFinite(threat.MaxRadius) ? threat.MaxRadius : threat.MinRadius;
        double end = threat.Range + MaxErrorSigmas * sigma;
        if (double.IsInfinity(threat.Range))
            end = lastRadius + FarSigmas * sigma;
        end = Math.Min(end, 2 * MapLimits.Coordinate);
        double distance = 0;
        while (distance < end)
        {
            yield return distance;
            double untilBlurred = ToNearestRadius(distance) - MaxErrorSigmas * sigma;
            distance += Math.Max(sigma / RowsPerSigma, Math.Min(distance / RowsPerDistance, untilBlurred));
        }

        yield return distance;
    }

    /// <summary>Sums over the lengths that a sight line at this angle to the bearing may have.</summary>
    private double LevelPerRadian(double distance, double angle)
    {
        double maxError = MaxErrorSigmas * sigma;
        Point2 place = Point2.Polar(distance, angle);
        if (place.Y > maxError)
            return 0;
        double end = Math.Min(place.X + maxError, threat.Range);
        double sum = 0;
        double start = Math.Max(place.X - maxError, 0);
        while (start < end)
        {
            double next = Math.Min(EndOfSmoothPart(start), end);
            for (int point = 0; point < GaussRule.Points; point++)
            {
                double length = start + GaussRule.Fractions[point] * (next - start);
                double squaredError = (place - new Point2(length, 0)).LengthSquared;
                double likelihood = Math.Exp(-squaredError / (2 * sigma * sigma));
                sum += GaussRule.Weights[point] * (next - start) * length * Certain(length) * likelihood;
            }

            start = next;
        }

        return sum / (Math.Tau * sigma * sigma);
    }

    private double EndOfSmoothPart(double start)
    {
        if (start < threat.MinRadius)
            return Math.Min(start + sigma, threat.MinRadius);
        double end = start + Math.Min(sigma, start);
        return start < threat.MaxRadius ? Math.Min(end, threat.MaxRadius) : end;
    }

    /// <summary>The share that comes from sight lines between the bearing and an angle from -π to 2π.</summary>
    private double ShareWithin(double angle, double crowding, int row, double toNextRow)
    {
        if (angle < 0)
            return -ShareWithin(-angle, crowding, row, toNextRow);
        if (angle > Math.PI)
            return 1 - ShareWithin(Math.Tau - angle, crowding, row, toNextRow);
        double steps = AngleSteps * angle * (1 + crowding) / (Math.PI + angle * crowding);
        int step = Math.Min((int)steps, AngleSteps - 1);

        double InRow(int index)
        {
            int cell = index * (AngleSteps + 1) + step;
            return shares[cell] + (steps - step) * (shares[cell + 1] - shares[cell]);
        }

        return InRow(row) + toNextRow * (InRow(row + 1) - InRow(row));
    }
}
