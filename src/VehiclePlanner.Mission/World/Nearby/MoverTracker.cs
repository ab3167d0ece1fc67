using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>Something that has moved of late.</summary>
/// <param name="Position">Of one of its echoes.</param>
/// <param name="MovedAt">When it was last seen to move.</param>
/// <param name="SeenAt">When it was last seen at all.</param>
internal readonly record struct Mover(Point2 Position, double MovedAt, double SeenAt);

/// <summary>
/// Finds what moves: an echo from a place that the beams went through a moment ago. It works in the odometry frame.
/// </summary>
internal sealed class MoverTracker(LidarMount mount)
{
    public const int Capacity = 48;
    public const double RangeMetres = 6;

    /// <summary>Something that moved this recently is still walking.</summary>
    public const double WalkingSeconds = 1;

    /// <summary>Whoever has stopped may set off again, and counts as a mover for this long.</summary>
    private const double StandingSeconds = 8;

    // A mover is given up once it has not been seen where it was, or has been out of sight, for so long.
    private const double UnseenSeconds = 0.25;
    private const double OutOfSightSeconds = 5;

    /// <summary>Echoes this near to a mover are its own.</summary>
    private const double SizeMetres = 0.2;

    /// <summary>
    /// Two scans are kept, this far apart in time. Grass may let one of them through, but seldom both.
    /// </summary>
    private const double EarlierSeconds = 0.3;

    // The earlier beams must have passed so widely that odometry's error cannot explain it.
    private const double AsideMetres = 0.08;
    private const double AsideRadians = 1 * Angles.Degree;
    private const double BeyondMetres = 0.15;

    private readonly Mover[] movers = new Mover[Capacity];
    private PlacedScan newest = new(mount);
    private PlacedScan earlier = new(mount);
    private PlacedScan earliest = new(mount);
    private int count;

    public ReadOnlySpan<Mover> Movers => movers.AsSpan(0, count);

    public void Clear()
    {
        count = 0;
        newest.Scan.Count = 0;
        earlier.Scan.Count = 0;
        earliest.Scan.Count = 0;
    }

    /// <summary>Comes before a scan's echoes.</summary>
    public void BeginScan(PlacedScan placed, Pose2 vehicle, Twist motion)
    {
        LaserScan scan = placed.Scan;
        if (scan.Time - newest.Scan.Time >= EarlierSeconds)
        {
            PlacedScan spare = earliest;
            earliest = earlier;
            earlier = newest;
            newest = spare;
            newest.Take(scan, vehicle, motion);
        }

        int kept = 0;
        foreach (Mover mover in Movers)
        {
            double keptSeconds = placed.Spans(mover.Position) ? UnseenSeconds : OutOfSightSeconds;
            if (scan.Time - mover.SeenAt > keptSeconds || scan.Time - mover.MovedAt > StandingSeconds)
                continue;
            movers[kept] = mover;
            kept++;
        }

        count = kept;
    }

    /// <returns>Whether the echo is of something that is walking.</returns>
    public bool Add(Point2 echo, double range, double time)
    {
        double aside = AsideMetres + AsideRadians * range;
        bool hasMoved =
            earlier.PassesThrough(echo, aside, BeyondMetres) && earliest.PassesThrough(echo, aside, BeyondMetres);
        for (int index = 0; index < count; index++)
        {
            ref Mover mover = ref movers[index];
            if ((mover.Position - echo).LengthSquared > SizeMetres * SizeMetres)
                continue;
            mover = hasMoved ? new Mover(echo, time, time) : mover with { SeenAt = time };
            return time - mover.MovedAt < WalkingSeconds;
        }

        if (hasMoved && count < Capacity)
        {
            movers[count] = new Mover(echo, time, time);
            count++;
        }

        return hasMoved;
    }
}
