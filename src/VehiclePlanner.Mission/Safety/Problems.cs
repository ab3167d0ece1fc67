using VehiclePlanner.Core;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

internal enum ProblemLevel
{
    Warning,

    /// <summary>Marks, for the operator, a problem that forbids planning or setting out.</summary>
    Error,
}

/// <summary>Something that is wrong: a code for programs, and a message and a remedy for people.</summary>
internal sealed record Problem(string Code, ProblemLevel Level, string Message, string Remedy);

/// <summary>What can be wrong, in the operator's words. docs/safety.md lists the codes.</summary>
internal static class Problems
{
    public static readonly Problem Starting = Error("starting", "The roadmap is being built.", "Wait a moment.");
    public static readonly Problem NoMap = Error("noMap", "The vehicle has no map.", "Start mapping, or set map.file.");
    public static readonly Problem Mapping = Error(
        "mapping",
        "A map is being built.",
        "Drive round by hand, then save the map, or discard it."
    );
    public static readonly Problem ThreatsNotSet = Error(
        "threatsNotSet",
        "The stored threats are lost or were set on another map or datum.",
        "Set the threats again."
    );
    public static readonly Problem NoPose = Error(
        "noPose",
        "The vehicle does not know where it is.",
        "Wait for a GPS fix, or set the pose."
    );
    public static readonly Problem Lost = Error(
        "lost",
        "The vehicle is lost: its sensors contradict where it thought it was.",
        "Wait, or set the pose."
    );
    public static readonly Problem PoseUnconfirmed = Error(
        "poseUnconfirmed",
        "The scans have not confirmed the pose that the GPS gives.",
        "Wait. If it lasts, check map.datum, or for a drawn map set localization.trust to gps."
    );
    public static readonly Problem PoseUncertain = Error(
        "poseUncertain",
        "The pose is too uncertain to drive by.",
        "Set the pose, or wait for a better fix."
    );
    public static readonly Problem OffMap = Error(
        "offMap",
        "The vehicle is off the map.",
        "Check map.datum, or bring the vehicle onto the map."
    );
    public static readonly Problem NoRoomForHeading = Error(
        "noRoomForHeading",
        "The vehicle does not know which way it faces, and has too little room on the map to drive and find out.",
        "Set the pose, or drive it by hand in a straight line until it has a heading."
    );
    public static readonly Problem EmergencyStop = Error(
        "emergencyStop",
        "The e-stop is pressed.",
        "Release it. The vehicle stays still until told to go."
    );
    public static readonly Problem Lockout = Error("lockout", "The lockout key is turned.", "Turn it back.");
    public static readonly Problem BaseLost = Error(
        "baseLost",
        "The Husky's base is not reporting.",
        "Check its cable and power."
    );
    public static readonly Problem CurrentLimit = Error(
        "currentLimit",
        "The base's motors are at their current limit.",
        "Free the wheels, or lighten the load."
    );
    public static readonly Problem Overvoltage = Error(
        "overvoltage",
        "The base's voltage is too high.",
        "Check the battery and any charger."
    );
    public static readonly Problem Overheating = Error(
        "overheating",
        "A motor or its driver is too hot.",
        "Let it cool."
    );
    public static readonly Problem BatteryFlat = Error(
        "batteryFlat",
        "The battery is flat.",
        "Drive it home by hand, and charge it. If the gauge is wrong for this battery, set safety.battery."
    );
    public static readonly Problem LidarCovered = Error(
        "lidarCovered",
        "The LIDAR cannot see ahead: it is covered, dirty or dazzled.",
        "Clear its window and whatever is against it. It must then see something, if only you."
    );
    public static readonly Problem WheelsSlip = Error(
        "wheelsSlip",
        "The wheels turn, but the vehicle does not follow them: it is stuck or scraping.",
        "Free it, then resume. If nothing holds it, check base.distanceScale and base.effectiveTrack."
    );
    public static readonly Problem NoScans = Error(
        "noScans",
        "No scans are coming from the LIDAR.",
        "Check its cable and power."
    );
    public static readonly Problem LidarFrozen = Error(
        "lidarFrozen",
        "The LIDAR repeats one picture.",
        "Switch it off and on."
    );

    public static readonly Problem Paused = Warning("paused", "Paused by the operator.", "Resume, or cancel.");
    public static readonly Problem ObstacleAhead = Warning(
        "obstacleAhead",
        "Something is within braking distance.",
        "Clear it away, then resume."
    );
    public static readonly Problem Contact = Warning(
        "contact",
        "The vehicle crept where the LIDAR cannot see, and something held it back.",
        "Look behind and beside it, and clear that away or drive clear by hand. Then resume."
    );
    public static readonly Problem UnseenGround = Warning(
        "unseenGround",
        "The vehicle has crept as far as it may over ground that the LIDAR has not seen.",
        "Look behind it. If the way is free, resume, and it creeps as far again."
    );
    public static readonly Problem NoHeartbeat = Warning(
        "noHeartbeat",
        "The operator's heartbeat stopped.",
        "Keep the station or 'watch' open, and resume."
    );
    public static readonly Problem LoopStalled = Warning(
        "loopStalled",
        "The control loop stalled.",
        "Check the computer's load, then resume."
    );
    public static readonly Problem AllowanceSpent = Warning(
        "allowanceSpent",
        "No route is within the exposure that is left.",
        "Choose a new route, or cancel."
    );
    public static readonly Problem HeadingNotFound = Warning(
        "headingNotFound",
        "The vehicle has driven straight ahead, and still does not know which way it faces.",
        "Set the pose, or resume to let it drive on."
    );
    public static readonly Problem NoProgress = Warning(
        "noProgress",
        "The vehicle is making no progress.",
        "Look for what holds it up, then resume."
    );

    public static readonly Problem NoDatum = Warning(
        "noDatum",
        "The map has no datum, so GPS fixes are not used.",
        "Set map.datum."
    );
    public static readonly Problem NotMatched = Warning(
        "scanNotMatched",
        "The scans do not match the map here.",
        "Set the pose, or make a new map. With RTK and a drawn map, set localization.trust to gps."
    );
    public static readonly Problem ImuFrozen = Warning(
        "imuFrozen",
        "The IMU repeats one reading, and is ignored.",
        "Switch it off and on."
    );
    public static readonly Problem BatteryLow = Warning("batteryLow", "The battery is low.", "Charge it soon.");
    public static readonly Problem MapEdge = Warning(
        "mappingEdge",
        "The vehicle has left the area that can be mapped.",
        "Raise mapping.size."
    );
    public static readonly Problem MapFull = Warning(
        "mappingFull",
        "The new map holds as many scans as it can, and takes no more.",
        "Stand still. If this lasts, save the map. For a longer drive, record it and run slam."
    );

    // How far the wheels' scales may be from one before the configuration is blamed. Turns skid, so they vary more.
    private const double MaxSpeedScaleError = 0.2;
    private const double MaxTurnScaleError = 0.35;

    // A scale is reported only once other sensors have measured it this well.
    private const double MaxSpeedScaleSigma = 0.03;
    private const double MaxTurnScaleSigma = 0.1;

    private const string Unplaced = "so what the LIDAR sees cannot be fixed to the map.";

    private static readonly Problem NoHeading = Warning(
        "headingUnknown",
        $"The heading is unknown, {Unplaced}",
        "Set the pose, or drive a few metres."
    );
    private static readonly Problem Coarse = Warning(
        "poseTooCoarse",
        $"The position is too coarse, {Unplaced}",
        "Set the pose, or wait for a better fix."
    );
    private static readonly Problem Crowded = Warning(
        "obstaclesFull",
        "There are too many obstacles to keep them all.",
        "Check the pose, or make a new map."
    );

    public static Problem? OfObstacleSensing(ObstacleSensing? sensing) =>
        sensing switch
        {
            ObstacleSensing.NoHeading => NoHeading,
            ObstacleSensing.PoseTooCoarse => Coarse,
            ObstacleSensing.Full => Crowded,
            _ => null,
        };

    /// <summary>The code is the device's name and its status, such as <c>lidarSilent</c>.</summary>
    public static Problem? OfDevice(string device, DeviceHealth health)
    {
        bool isOk = health.Status == DeviceStatus.Ok;
        bool hasRemedy = health.Remedy.Length > 0;
        if (isOk && !hasRemedy)
            return null;
        string code = isOk ? $"{device}Warning" : $"{device}{health.Status}";
        return Warning(code, $"{device}: {health.Message}", hasRemedy ? health.Remedy : "Wait.");
    }

    /// <summary>Of the first threat that seems to be misplaced.</summary>
    public static Problem? OfThreats(Threat[] threats, OccupancyGrid map)
    {
        foreach (Threat threat in threats)
        {
            if (threat.PlacementWarning(map) is not { } doubt)
                continue;
            string code = OccupancyGrid.IsSolid(map.At(threat.Position)) ? "threatInWall" : "threatOffMap";
            return Warning(code, doubt, "Set the threats again.");
        }

        return null;
    }

    public static Problem? OfWheelScale(Twist scale, Twist sigma)
    {
        const string code = "wheelsDisagree";
        if (Math.Abs(scale.Speed - 1) > MaxSpeedScaleError && sigma.Speed < MaxSpeedScaleSigma)
        {
            string message = $"The wheels report {scale.Speed:0.00} times the true speed.";
            return Warning(code, message, "Divide base.distanceScale by that.");
        }

        if (Math.Abs(scale.TurnRate - 1) > MaxTurnScaleError && sigma.TurnRate < MaxTurnScaleSigma)
        {
            string message = $"The wheels report {scale.TurnRate:0.00} times the true turn.";
            return Warning(code, message, "Multiply base.effectiveTrack by that.");
        }

        return null;
    }

    public static Problem OfFailedReplan(Plan plan)
    {
        if (plan.Status == PlanStatus.LimitTooLow)
            return AllowanceSpentOf(plan.LimitsPassed ?? Criterion.ExposureName);
        return Warning("noRoute", plan.Message ?? "", "Clear the way and resume, or set a new goal.");
    }

    public static Problem AllowanceSpentOf(string criterion) =>
        AllowanceSpent with
        {
            Message = $"No route is within the {criterion} that is left.",
        };

    private static Problem Error(string code, string message, string remedy) =>
        new(code, ProblemLevel.Error, message, remedy);

    private static Problem Warning(string code, string message, string remedy) =>
        new(code, ProblemLevel.Warning, message, remedy);
}
