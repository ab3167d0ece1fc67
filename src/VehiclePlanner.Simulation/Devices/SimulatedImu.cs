using System.Numerics;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>A gyro and an accelerometer in the middle of the body, mounted with a roll, a pitch and a yaw.</summary>
internal abstract class SimulatedImu(World world, double roll, double pitch, SeededRandom random) : SimulatedDevice
{
    private const double RateSigmaDegreesPerSecond = 0.2;
    private const double GravitySigmaGravities = 0.01;

    private readonly Matrix4x4 tilt =
        Matrix4x4.CreateRotationY((float)-pitch) * Matrix4x4.CreateRotationX((float)-roll);

    private Vector3 rate;
    private Vector3 gravity;

    /// <summary>Of its mount, in radians.</summary>
    public double Yaw { get; set; }

    /// <summary>About the vehicle's upright axis, in radians a second.</summary>
    public double Bias { get; set; } = 0.01;

    /// <summary>About the vehicle's other two axes, in radians a second.</summary>
    public double TiltBias { get; set; }

    /// <summary>In degrees a second, and in gravities.</summary>
    protected (Vector3 Rate, Vector3 Gravity) Measure()
    {
        if (!IsFrozen)
        {
            (double x, double y, double z) = world.Felt.Spin;
            var spin = new Vector3(InDegrees(x + TiltBias), InDegrees(y + TiltBias), InDegrees(z + Bias));
            rate = ToOwnFrame(spin) + Noise(RateSigmaDegreesPerSecond);
            gravity = ToOwnFrame(world.Felt.Force) + Noise(GravitySigmaGravities);
        }

        return (rate, gravity);
    }

    private static float InDegrees(double radians) => (float)(radians / Angles.Degree);

    private Vector3 ToOwnFrame(Vector3 inBody) =>
        Vector3.Transform(inBody, Matrix4x4.CreateRotationZ((float)-Yaw) * tilt);

    private Vector3 Noise(double sigma) =>
        new((float)random.Gaussian(sigma), (float)random.Gaussian(sigma), (float)random.Gaussian(sigma));
}
