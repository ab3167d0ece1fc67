using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>Judges whether a vehicle on forbidden ground is making for allowed ground.</summary>
internal sealed class ZoneWayOut
{
    private const double LookAheadMetres = 0.3;

    /// <summary>A move may lead this much deeper than the least depth so far, so it need not be aimed exactly.</summary>
    private const double SlackMetres = 0.06;

    /// <summary>What <see cref="leastDepth"/> was measured from; null while the vehicle is on allowed ground.</summary>
    private ZoneBorder? measuredFrom;
    private double leastDepth;

    public void NoteAllowedGround() => measuredFrom = null;

    public bool IsFollowedBy(Twist motion, Pose2 pose, ZoneBorder border)
    {
        if (!border.HasAllowedGround)
            return false;
        double depth = border.DepthAt(pose.Position);
        leastDepth = border == measuredFrom ? Math.Min(leastDepth, depth) : depth;
        measuredFrom = border;

        // A pose that has jumped deeper than the slack must still have a way out.
        Pose2 ahead = pose.Advanced(Math.Sign(motion.Speed) * LookAheadMetres, turn: 0);
        return border.DepthAt(ahead.Position) < Math.Max(depth, leastDepth + SlackMetres);
    }
}
