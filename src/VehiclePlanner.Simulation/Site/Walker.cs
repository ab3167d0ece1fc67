using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>
/// A person as a scanner sees one: two swinging legs. The person waits rather than walk into the vehicle, so any
/// contact is the vehicle's doing.
/// </summary>
internal sealed class Walker(Walk walk)
{
    public const double LegRadius = 0.06;

    // Each leg is this far to its side, and swings this far to and fro in a stride of two steps.
    private const double HipMetres = 0.1;
    private const double SwingMetres = 0.2;
    private const double StrideMetres = 1.4;

    // The person stops if the vehicle is this near to the next step's place, or to a leg.
    private const double LookAheadMetres = 0.5;
    private const double BerthAheadMetres = 0.2;
    private const double LegBerthMetres = 0.08;

    private int nextPoint = 1;
    private double walked;
    private double standingUntil;
    private bool hasSetOff;

    public Point2 Place { get; private set; } = walk.Route[0].Place;

    public Point2 LeftLeg { get; private set; } = walk.Route[0].Place + FirstLeftHip(walk);

    public Point2 RightLeg { get; private set; } = walk.Route[0].Place - FirstLeftHip(walk);

    public bool HasFinished => nextPoint >= walk.Route.Length;

    public double GapTo(Pose2 vehicle, Footprint body) => Gap(LeftLeg, RightLeg, vehicle, body);

    public void Advance(double now, double seconds, Pose2 vehicle, Footprint body)
    {
        if (!hasSetOff && walk.Cue.IsGiven(now, vehicle.Position))
        {
            hasSetOff = true;
            standingUntil = now + walk.Route[0].StandSeconds;
        }

        if (!hasSetOff || HasFinished || now < standingUntil)
            return;
        WalkPoint target = walk.Route[nextPoint];
        double toGo = Place.DistanceTo(target.Place);
        double length = walk.Speed * seconds;
        if (toGo > length)
        {
            TryStep((target.Place - Place) * (1 / toGo), length, vehicle, body);
            return;
        }

        nextPoint++;
        standingUntil = now + target.StandSeconds;
    }

    private static Point2 FirstLeftHip(Walk walk)
    {
        Point2 way = walk.Route.Length > 1 ? walk.Route[1].Place - walk.Route[0].Place : default;
        return Point2.Polar(HipMetres, way.Bearing + Math.PI / 2);
    }

    private static double Gap(Point2 left, Point2 right, Pose2 vehicle, Footprint body) =>
        Math.Min(body.GapTo(vehicle.ToLocal(left)), body.GapTo(vehicle.ToLocal(right))) - LegRadius;

    private void TryStep(Point2 ahead, double length, Pose2 vehicle, Footprint body)
    {
        if (body.GapTo(vehicle.ToLocal(Place + ahead * LookAheadMetres)) < BerthAheadMetres)
            return;
        Point2 place = Place + ahead * length;
        double swing = SwingMetres * Math.Sin(Math.Tau * (walked + length) / StrideMetres);
        Point2 toLeftLeg = new Point2(swing, HipMetres).Rotated(ahead);
        double gap = Gap(place + toLeftLeg, place - toLeftLeg, vehicle, body);
        if (gap < LegBerthMetres && gap < GapTo(vehicle, body))
            return;
        Place = place;
        LeftLeg = place + toLeftLeg;
        RightLeg = place - toLeftLeg;
        walked += length;
    }
}
