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

/// <summary>A matrix over x, y and yaw, by rows: a covariance, its inverse (an information), or a Jacobian.</summary>
internal readonly record struct Matrix3(Vector3 X, Vector3 Y, Vector3 Yaw)
{
    public Matrix3 Transposed => new(new(X.X, Y.X, Yaw.X), new(X.Y, Y.Y, Yaw.Y), new(X.Yaw, Y.Yaw, Yaw.Yaw));

    public Matrix3 Inverse =>
        new Matrix3(Y.Cross(Yaw), Yaw.Cross(X), X.Cross(Y)).Transposed * (1 / X.Dot(Y.Cross(Yaw)));

    /// <summary>The eigenvalues of a symmetric matrix's position block, and the direction of the larger.</summary>
    public (double Larger, double Smaller, double Bearing) PositionAxes
    {
        get
        {
            double mean = (X.X + Y.Y) / 2;
            double half = (X.X - Y.Y) / 2;
            double spread = Math.Sqrt(half * half + X.Y * X.Y);
            return (mean + spread, mean - spread, Math.Atan2(X.Y, half) / 2);
        }
    }

    public static Matrix3 operator +(in Matrix3 a, in Matrix3 b) => new(a.X + b.X, a.Y + b.Y, a.Yaw + b.Yaw);

    public static Matrix3 operator *(in Matrix3 a, double factor) => new(a.X * factor, a.Y * factor, a.Yaw * factor);

    public static Vector3 operator *(in Matrix3 a, Vector3 b) => new(a.X.Dot(b), a.Y.Dot(b), a.Yaw.Dot(b));

    public static Matrix3 operator *(in Matrix3 a, in Matrix3 b) =>
        new(b.Transposed * a.X, b.Transposed * a.Y, b.Transposed * a.Yaw);

    public static Matrix3 Diagonal(double x, double y, double yaw) => new(new(x, 0, 0), new(0, y, 0), new(0, 0, yaw));

    public static Matrix3 Covariance(double positionSigma, double yawSigma) =>
        Diagonal(positionSigma * positionSigma, positionSigma * positionSigma, yawSigma * yawSigma);

    public static Matrix3 Rotation(double yaw)
    {
        (double sin, double cos) = Math.SinCos(yaw);
        return new(new(cos, -sin, 0), new(sin, cos, 0), new(0, 0, 1));
    }

    /// <summary>A covariance or an information, turned with the poses that it describes.</summary>
    public Matrix3 Turned(double yaw) => Rotation(yaw) * this * Rotation(-yaw);

    /// <summary>The square of a step's length, as this information measures it.</summary>
    public double Weigh(Vector3 step) => step.Dot(this * step);
}
