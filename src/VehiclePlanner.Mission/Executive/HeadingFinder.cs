using VehiclePlanner.Core;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>
/// One antenna shows the heading only by the way that it moves. So a mission without a heading first drives straight
/// ahead, slowly and not far, until the fixes have given one.
/// </summary>
internal sealed class HeadingFinder(MissionSettings settings, LoopTime time, Perception perception)
{
    /// <summary>A heading this rough will do to follow a path by, since driving refines it.</summary>
    private const double RoughSigmaRadians = 25 * Angles.Degree;

    /// <summary>A little better, so that the vehicle does not switch to and fro.</summary>
    private const double FoundSigmaRadians = 20 * Angles.Degree;

    // In metres a second. At a crawl the collision check would let the vehicle edge up to an obstacle for ever.
    private const double Speed = 0.5;
    private const double StartSpeed = 0.15;

    // The drive is given up after the way that should do, with a share for slip and a length for getting going.
    private const double SlipShare = 0.2;
    private const double SpareMetres = 1;
    private const double MaxMetres = 30;

    // The map must be clear for this many sigmas all round, and beyond them for the body and a stop.
    private const double ClearSigmas = 3;
    private const double StoppingMetres = 1;

    private ActiveMission? timedMission;
    private double secondsLeft;

    /// <summary>Whether driving may be counted on to give a heading, or a better one.</summary>
    public static bool IsAllowed(MissionSettings settings, Perception perception) =>
        settings.Drives && settings.AcceptsCoarsePose && perception.Localizer.HasFixes;

    public static bool IsNeeded(MissionSettings settings, Perception perception) =>
        IsAllowed(settings, perception) && perception.Pose is { YawSigma: > RoughSigmaRadians };

    /// <summary>The vehicle may be going any way, and the scanner does not see a pond.</summary>
    public static bool HasRoom(MissionSettings settings, PoseEstimate pose, ClearanceField map) =>
        map.At(pose.Position) >= ClearSigmas * pose.PositionSigma + settings.Planner.TurningClearance + StoppingMetres;

    /// <summary>The longest that the drive can be.</summary>
    public static double LongestDrive(Perception perception) =>
        Math.Min((1 + SlipShare) * perception.Localizer.MetresToFindHeading + SpareMetres, MaxMetres);

    public static Twist Motion(MotionLimits limits, Twist lastSent)
    {
        double reachable = Math.Max(lastSent.Speed + limits.Acceleration * MpcController.Period, StartSpeed);
        return new Twist(Math.Min(reachable, Math.Min(Speed, limits.MaxSpeed)), 0);
    }

    /// <summary>Runs in every tick of a mission.</summary>
    /// <returns>Null to carry on.</returns>
    public MissionEvent? Review(MissionState state, ExposureField field)
    {
        if (state is not FindingHeading { Mission: var mission })
        {
            // A replan or a wait on the way does not lengthen the drive. Only the operator's resume does.
            if (state is Holding)
                timedMission = null;
            return null;
        }

        if (perception.Pose is not { } pose)
            return null;
        if (pose.YawSigma <= FoundSigmaRadians)
        {
            timedMission = null;
            return new HeadingFound();
        }

        if (mission != timedMission)
        {
            timedMission = mission;
            secondsLeft = LongestDrive(perception) / Math.Min(Speed, settings.Motion.MaxSpeed);
        }

        secondsLeft -= time.SecondsSinceLastTick;
        if (secondsLeft < 0)
            return new MissionBlocked(Problems.HeadingNotFound);
        return WhyNotStop(mission, pose, field) is { } spent ? new MissionBlocked(spent) : null;
    }

    /// <summary>The vehicle may be heading straight for a threat, and be nearer to it than its estimate.</summary>
    private static Problem? WhyNotStop(ActiveMission mission, PoseEstimate pose, ExposureField field)
    {
        double reach = StoppingMetres + pose.PositionSigma;
        for (int quarter = 0; quarter < 4; quarter++)
        {
            Point2 stop = pose.Position + Point2.Polar(reach, quarter * Math.PI / 2);
            if (mission.Allowance.WhyNotStopAt(stop, pose, field) is { } spent)
                return spent;
        }

        return null;
    }
}
