using System.Numerics;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>A gyro and an accelerometer on level ground, mounted with a roll and a pitch.</summary>
internal abstract class SimulatedImu(World world, double roll, double pitch, SeededRandom random) : SimulatedDevice
{
    private const double RateSigmaDegreesPerSecond = 0.2;
    private const double GravitySigmaGravities = 0.01;

    /// <summary>In the sensor's own frame.</summary>
    private readonly Vector3 up = Vector3.Transform(
        Vector3.UnitZ,
        Matrix4x4.CreateRotationY((float)-pitch) * Matrix4x4.CreateRotationX((float)-roll)
    );

    private Vector3 rate;
    private Vector3 gravity;

    /// <summary>In radians a second.</summary>
    public double Bias { get; set; } = 0.01;

    /// <summary>In degrees a second, and in gravities.</summary>
    protected (Vector3 Rate, Vector3 Gravity) Measure()
    {
        if (!IsFrozen)
        {
            float degreesPerSecond = (float)((world.TurnRate + Bias) / Angles.Degree);
            rate = up * degreesPerSecond + Noise(RateSigmaDegreesPerSecond);
            gravity = up + Noise(GravitySigmaGravities);
        }

        return (rate, gravity);
    }

    private Vector3 Noise(double sigma) =>
        new((float)random.Gaussian(sigma), (float)random.Gaussian(sigma), (float)random.Gaussian(sigma));
}
