using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>What can be wrong, in the operator's words. docs/safety.md lists the codes.</summary>
internal static class Problems
{
    public static readonly Problem Starting = Error("starting", "The roadmap is being built.", "Wait a moment.");
    public static readonly Problem NoPose = Error("noPose", "The vehicle does not know where it is.", "Wait for a GPS fix, or set the pose.");
    public static readonly Problem OffMap = Error("offMap", "The vehicle is off the map.", "Check map.datum, or bring the vehicle onto the map.");
    public static readonly Problem ForeignThreats = Error("threatsNotSet", "The stored threats are lost or were set on another map.", "Set the threats again.");
    public static readonly Problem NoDatum = Warning("noDatum", "The map has no datum, so GPS fixes are not used.", "Set map.datum.");
    public static readonly Problem Paused = Warning("paused", "Paused by the operator.", "Resume, or cancel.");

    private const string Unplaced = "so what the LIDAR sees is not placed on the map.";

    private static readonly Problem NoHeading = Warning("headingUnknown", $"The heading is unknown, {Unplaced}", "Set the pose, or drive a few metres.");
    private static readonly Problem Coarse = Warning("poseTooCoarse", $"The position is too coarse, {Unplaced}", "Wait for a better fix, such as RTK.");
    private static readonly Problem Crowded = Warning("obstaclesFull", "There are too many obstacles to keep them all.", "Check the pose, or make a new map.");

    public static Problem? Of(ObstacleSensing? sensing) => sensing switch
    {
        ObstacleSensing.NoHeading => NoHeading,
        ObstacleSensing.PoseTooCoarse => Coarse,
        ObstacleSensing.Full => Crowded,
        _ => null,
    };

    public static Problem? OfThreats(Threat[] threats, OccupancyGrid map) =>
        threats.Select(threat => threat.DoubtOn(map)).FirstOrDefault(doubt => doubt is not null) is { } first ? Warning("threatInWall", first, "Set the threats again.") : null;

    /// <summary>The code is the device's name and its status, such as <c>lidarSilent</c>.</summary>
    public static Problem? Of(string device, DeviceHealth health) =>
        health is { Status: DeviceStatus.Ok, Remedy: "" } ? null
        : Warning(device + (health.Status == DeviceStatus.Ok ? "Warning" : health.Status), $"{device}: {health.Message}", health.Remedy is "" ? "Wait." : health.Remedy);

    private static Problem Error(string code, string message, string remedy) => new(code, ProblemLevel.Error, message, remedy);

    private static Problem Warning(string code, string message, string remedy) => new(code, ProblemLevel.Warning, message, remedy);
}
