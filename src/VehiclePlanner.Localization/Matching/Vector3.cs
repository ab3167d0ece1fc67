using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>A small change of pose, or a row of a <see cref="Matrix3"/>.</summary>
internal readonly record struct Vector3(double X, double Y, double Yaw)
{
    public static Vector3 operator +(Vector3 a, Vector3 b) => new(a.X + b.X, a.Y + b.Y, a.Yaw + b.Yaw);

    public static Vector3 operator -(Vector3 a, Vector3 b) => a + b * -1;

    public static Vector3 operator *(Vector3 a, double factor) => new(a.X * factor, a.Y * factor, a.Yaw * factor);

    public static Pose2 operator +(Pose2 pose, Vector3 step) =>
        new(pose.X + step.X, pose.Y + step.Y, Angles.Wrap(pose.Yaw + step.Yaw));

    public static Vector3 Between(Pose2 from, Pose2 to) =>
        new(to.X - from.X, to.Y - from.Y, Angles.Wrap(to.Yaw - from.Yaw));

    public double Dot(Vector3 other) => X * other.X + Y * other.Y + Yaw * other.Yaw;

    public Vector3 Cross(Vector3 other) =>
        new(Y * other.Yaw - Yaw * other.Y, Yaw * other.X - X * other.Yaw, X * other.Y - Y * other.X);
}
