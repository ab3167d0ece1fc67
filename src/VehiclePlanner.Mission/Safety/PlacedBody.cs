using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>The body at a pose whose sine and cosine are worked out once, not for every echo.</summary>
internal readonly struct PlacedBody(Footprint body, Pose2 pose)
{
    private readonly Point2 position = pose.Position;
    private readonly Point2 intoBody = Point2.Polar(1, -pose.Yaw);
    private readonly double halfLength = body.HalfLength;
    private readonly double halfWidth = body.HalfWidth;

    public double GapTo(Point2 point) => Footprint.GapTo((point - position).Rotated(intoBody), halfLength, halfWidth);
}
