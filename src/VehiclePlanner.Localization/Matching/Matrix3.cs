namespace VehiclePlanner.Localization;

/// <summary>A matrix over x, y and yaw, by rows: a covariance, its inverse (an information), or a Jacobian.</summary>
internal readonly record struct Matrix3(Vector3 X, Vector3 Y, Vector3 Yaw)
{
    public Matrix3 Transposed =>
        new(new Vector3(X.X, Y.X, Yaw.X), new Vector3(X.Y, Y.Y, Yaw.Y), new Vector3(X.Yaw, Y.Yaw, Yaw.Yaw));

    public Matrix3 Inverse
    {
        get
        {
            var cofactors = new Matrix3(Y.Cross(Yaw), Yaw.Cross(X), X.Cross(Y));
            double determinant = X.Dot(cofactors.X);
            return cofactors.Transposed * (1 / determinant);
        }
    }

    /// <summary>The eigenvalues of a symmetric matrix's position block, and the direction of the larger.</summary>
    public (double Larger, double Smaller, double Bearing) PositionAxes
    {
        get
        {
            double mean = (X.X + Y.Y) / 2;
            double halfDifference = (X.X - Y.Y) / 2;
            double spread = Math.Sqrt(halfDifference * halfDifference + X.Y * X.Y);
            return (mean + spread, mean - spread, Math.Atan2(X.Y, halfDifference) / 2);
        }
    }

    public static Matrix3 operator +(in Matrix3 a, in Matrix3 b) => new(a.X + b.X, a.Y + b.Y, a.Yaw + b.Yaw);

    public static Matrix3 operator *(in Matrix3 a, double factor) => new(a.X * factor, a.Y * factor, a.Yaw * factor);

    public static Vector3 operator *(in Matrix3 a, Vector3 b) => new(a.X.Dot(b), a.Y.Dot(b), a.Yaw.Dot(b));

    public static Matrix3 operator *(in Matrix3 a, in Matrix3 b) =>
        new(b.Transposed * a.X, b.Transposed * a.Y, b.Transposed * a.Yaw);

    public static Matrix3 Diagonal(double x, double y, double yaw) =>
        new(new Vector3(x, 0, 0), new Vector3(0, y, 0), new Vector3(0, 0, yaw));

    /// <summary>Of independent errors: one sigma for both x and y, and one for the yaw.</summary>
    public static Matrix3 Covariance(double sigmaMetres, double sigmaRadians) =>
        Diagonal(sigmaMetres * sigmaMetres, sigmaMetres * sigmaMetres, sigmaRadians * sigmaRadians);

    public static Matrix3 Rotation(double yaw)
    {
        (double sin, double cos) = Math.SinCos(yaw);
        return new Matrix3(new Vector3(cos, -sin, 0), new Vector3(sin, cos, 0), new Vector3(0, 0, 1));
    }

    /// <summary>A covariance or an information, turned with the poses that it describes.</summary>
    public Matrix3 Rotated(double yaw) => Rotation(yaw) * this * Rotation(-yaw);

    /// <summary>The square of a step's Mahalanobis length, where this matrix is an information.</summary>
    public double SquaredSigmas(Vector3 step) => step.Dot(this * step);
}
