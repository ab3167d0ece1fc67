using System.Runtime.CompilerServices;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>The running sums of a weighted least-squares fit of a step in x, y and yaw.</summary>
internal struct NormalEquations
{
    // The upper triangle of the symmetric matrix.
    private double xx;
    private double xy;
    private double xYaw;
    private double yy;
    private double yYaw;
    private double yawYaw;

    // The right-hand side.
    private double x;
    private double y;
    private double yaw;

    public readonly Matrix3 Matrix =>
        new(new Vector3(xx, xy, xYaw), new Vector3(xy, yy, yYaw), new Vector3(xYaw, yYaw, yawYaw));

    public readonly Vector3 RightSide => new(x, y, yaw);

    /// <summary>Asks that a point move some distance along a direction.</summary>
    /// <param name="direction">A unit vector.</param>
    /// <param name="leverArm">From the pose to the point.</param>
    /// <param name="distance">In metres.</param>
    /// <param name="weight">How much this counts.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Point2 direction, Point2 leverArm, double distance, double weight)
    {
        double metresPerRadian = leverArm.Cross(direction);
        double weightedX = weight * direction.X;
        double weightedY = weight * direction.Y;
        double weightedYaw = weight * metresPerRadian;

        xx += weightedX * direction.X;
        xy += weightedX * direction.Y;
        xYaw += weightedX * metresPerRadian;
        yy += weightedY * direction.Y;
        yYaw += weightedY * metresPerRadian;
        yawYaw += weightedYaw * metresPerRadian;

        x += weightedX * distance;
        y += weightedY * distance;
        yaw += weightedYaw * distance;
    }
}
