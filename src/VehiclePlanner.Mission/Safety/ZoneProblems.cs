using VehiclePlanner.Localization;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>What can be wrong about the zones, in the operator's words.</summary>
internal static class ZoneProblems
{
    public static readonly Problem NotSet = new(
        "zonesNotSet",
        ProblemLevel.Error,
        "The stored zones are lost or were set on another map or datum.",
        "Set the zones again."
    );

    public static readonly Problem NotBinding = new(
        "zonesNotBinding",
        ProblemLevel.Warning,
        "The stored zones are lost or are not in the frame now in use, so nothing keeps a jog out of them.",
        "Drive with care, and set the zones again once the map is ready."
    );

    /// <summary>The failsafe's row has this one. The operator gets one that names the zone.</summary>
    public static readonly Problem ZoneAhead = new(
        "zoneAhead",
        ProblemLevel.Warning,
        "A zone forbids this motion.",
        "Turn on the spot and drive away from it, or change the zones."
    );

    public static readonly Problem WithoutPose = ZoneAhead with
    {
        Message = "The vehicle does not know where it is, so it cannot keep to the zones.",
        Remedy = "Set the pose, or remove the keep-out and keep-in zones.",
    };

    public static Problem Ahead(Zone zone) =>
        ZoneAhead with
        {
            Message = $"This motion would take the vehicle too near to the ground that {zone.Title} forbids.",
        };

    public static Problem WithoutHeading(Zone zone) =>
        ZoneAhead with
        {
            Message = $"The vehicle does not know which way it faces, and is near the edge of {zone.Title}.",
            Remedy = "Set the pose, or change the zones.",
        };

    /// <summary>Null unless the vehicle's middle is on forbidden ground.</summary>
    public static Problem? OfPlace(ZoneSet zones, PoseEstimate? pose)
    {
        if (pose is null || zones.Objection(pose.Value.Position, neededMetres: 0) is not { } place)
            return null;
        return new Problem(
            "inForbiddenZone",
            ProblemLevel.Warning,
            $"The vehicle is {place}.",
            "Drive it by hand to the nearest allowed ground, or change the zones."
        );
    }
}
