namespace VehiclePlanner.Maps;

/// <summary>A position and heading, which also stands for the frame placed there.</summary>
/// <param name="X">Metres along the parent frame's x axis.</param>
/// <param name="Y">Metres along the parent frame's y axis.</param>
/// <param name="Yaw">Radians, counter-clockwise from +x.</param>
public readonly record struct Pose2(double X, double Y, double Yaw)
{
    internal Pose2(Point2 position, double yaw)
        : this(position.X, position.Y, yaw) { }

    internal Point2 Position => new(X, Y);

    internal Point2 Forward => Point2.Polar(1, Yaw);

    internal Point2 ToParent(Point2 local) => Position + local.Rotated(Forward);

    internal Pose2 ToParent(Pose2 local) => new(ToParent(local.Position), Angles.Wrap(Yaw + local.Yaw));

    internal Point2 ToLocal(Point2 parent) => (parent - Position).Rotated(Point2.Polar(1, -Yaw));

    internal Pose2 ToLocal(Pose2 parent) => new(ToLocal(parent.Position), Angles.Wrap(parent.Yaw - Yaw));

    /// <summary>Where a steady arc of this length and turn ends.</summary>
    internal Pose2 Advanced(double distance, double turn) =>
        new(Position + Point2.Polar(distance, Yaw + turn / 2), Angles.Wrap(Yaw + turn));
}
