using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>A threat whose position is uncertain. Until it is prepared its level is overstated.</summary>
/// <param name="threat">Its sigma is above zero.</param>
/// <param name="known">Its table, if an earlier field has made that.</param>
internal sealed class UncertainTerm(Threat threat, MeanLevel? known) : ExposureTerm
{
    // Bounds the work for a very long segment that runs along an edge.
    private const double MaxSteps = 10_000;

    // A step may go this share of the way to the nearest place where the level changes sharply.
    private const double StepShare = 0.4;

    private readonly Threat unnamed = threat with { Id = "" };
    private readonly FieldOfView view = new(threat);
    private readonly ThreatTerm atWorst = new(threat.AtWorst());
    private MeanLevel? mean = known;

    public override int WorkPerSegment => 48;

    public override bool HasEdges => false;

    public override bool IsPrepared => mean is { IsComplete: true };

    /// <summary>The finished table, if it is that of another threat too.</summary>
    public MeanLevel? TableFor(Threat other) => IsPrepared && other with { Id = "" } == unnamed ? mean : null;

    public override void TakeMemory() => mean ??= new MeanLevel(threat);

    public override bool Prepare(Deadline deadline)
    {
        TakeMemory();
        while (mean is { IsComplete: false })
        {
            if (deadline.IsOverAfter(mean.Advance()))
                return false;
        }

        return true;
    }

    public override double LevelAt(Point2 point) =>
        IsPrepared ? mean!.At(point - threat.Position) : atWorst.LevelAt(point);

    public override double Along(Point2 from, Point2 to, double length) =>
        AlongAtMost(double.PositiveInfinity, from, to, length);

    /// <summary>The exposure of a segment on which the level is cut down to a ceiling.</summary>
    public double AlongAtMost(double ceiling, Point2 from, Point2 to, double length)
    {
        if (!IsPrepared)
            return atWorst.Along(from, to, length);
        if (length == 0)
            return 0;
        Point2 start = from - threat.Position;
        Point2 direction = (to - from) * (1 / length);
        double sum = 0;
        double done = 0;
        while (done < length)
        {
            double smooth = Math.Max(SmoothMetresFrom(start + direction * done), length / MaxSteps);
            double next = Math.Min(done + smooth, length);
            for (int point = 0; point < GaussRule.Points; point++)
            {
                Point2 offset = start + direction * (done + GaussRule.Fractions[point] * (next - done));
                sum += GaussRule.Weights[point] * (next - done) * Math.Min(mean!.At(offset), ceiling);
            }

            done = next;
        }

        return sum;
    }

    public override bool CostsSameAs(ExposureTerm other) => other is UncertainTerm term && term.unnamed == unnamed;

    private static double ToEdge(Point2 offset, Point2 edge) =>
        offset.Dot(edge) > 0 ? Math.Abs(offset.Cross(edge)) : double.PositiveInfinity;

    /// <summary>How far the level can be followed in one step.</summary>
    private double SmoothMetresFrom(Point2 offset)
    {
        double distance = offset.Length;
        double nearest = Math.Min(distance, mean!.ToNearestRadius(distance));
        if (view.HasSector)
            nearest = Math.Min(nearest, Math.Min(ToEdge(offset, view.RightEdge), ToEdge(offset, view.LeftEdge)));
        return Math.Max(threat.Sigma, StepShare * nearest);
    }
}
