using System.Numerics;

namespace VehiclePlanner.Simulation;

/// <summary>What a perfect IMU in the middle of the body would feel, in the body's frame.</summary>
internal sealed class FeltMotion
{
    private const double GravityMetresPerSecondSquared = 9.80665;

    /// <summary>Tyres and bumpers give, so no jolt is harder than this, in gravities.</summary>
    private const float MaxJolt = 2;

    /// <summary>Over less time than this, rounding would swamp a change.</summary>
    private const double MinSeconds = 0.001;

    private double lastTime;
    private double lastSpeed;
    private Stance? lastStance;

    public Stance StanceRate { get; private set; }

    /// <summary>About each axis, in radians a second.</summary>
    public (double X, double Y, double Z) Spin { get; private set; }

    /// <summary>In gravities. At rest it points up.</summary>
    public Vector3 Force { get; private set; } = Vector3.UnitZ;

    public void Update(double now, double speed, double turnRate, Stance stance)
    {
        double seconds = now - lastTime;
        if (seconds < MinSeconds)
            return;
        Stance rate = stance.RateSince(lastStance ?? stance, seconds);
        (double sinRoll, double cosRoll) = Math.SinCos(stance.Roll);
        (double sinPitch, double cosPitch) = Math.SinCos(stance.Pitch);
        Spin = (
            rate.Roll - turnRate * sinPitch,
            rate.Pitch * cosRoll + turnRate * cosPitch * sinRoll,
            turnRate * cosPitch * cosRoll - rate.Pitch * sinRoll
        );

        var up = new Vector3((float)-sinPitch, (float)(cosPitch * sinRoll), (float)(cosPitch * cosRoll));
        double forward = (speed - lastSpeed) / seconds;
        double upward = (rate.Height - StanceRate.Height) / seconds;
        Force = up + new Vector3(InGravities(forward), InGravities(speed * turnRate), InGravities(upward));

        StanceRate = rate;
        lastTime = now;
        lastSpeed = speed;
        lastStance = stance;
    }

    private static float InGravities(double acceleration) =>
        Math.Clamp((float)(acceleration / GravityMetresPerSecondSquared), -MaxJolt, MaxJolt);
}
