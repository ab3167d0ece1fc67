using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using WheelPair = (double Left, double Right);

namespace VehiclePlanner.Simulation;

/// <summary>A skid-steer drive: commands act late, the wheels have limited acceleration, and they slip.</summary>
internal sealed class Chassis(SeededRandom random)
{
    private const double CommandDelaySeconds = 0.06;
    private const double AccelerationMetresPerSecondSquared = 2.5;

    // The slip wanders about its mean, by this share of it and over about this time.
    private const double SlipWanderSigma = 0.4;
    private const double SlipWanderSeconds = 1;

    /// <summary>Twice the slip is lost from a turn, so at a half the vehicle could not turn at all.</summary>
    private const double MaxSlip = 0.45;

    private readonly Queue<PendingCommand> commands = [];
    private WheelPair target;
    private double slipWander;

    public VehicleModel Vehicle { get; set; } = VehicleModel.HuskyA200;

    /// <summary>The share of the wheels' motion that is lost, on average. Twice that share of a turn is lost.</summary>
    public double Slip { get; set; } = 0.03;

    /// <summary>
    /// The share of each side's motion that reaches the ground, besides <see cref="Slip"/>. With none on either side
    /// the vehicle is stuck, and with little it scrapes along.
    /// </summary>
    public WheelPair Grip { get; set; } = new(1, 1);

    /// <summary>Of the tyres' surfaces, in metres a second.</summary>
    public WheelPair WheelSpeeds { get; private set; }

    /// <summary>In metres. As on a real base, the count does not start from zero when a driver connects.</summary>
    public WheelPair WheelTravel { get; private set; } = new(12.3, -4.5);

    public void Command(double left, double right, double now)
    {
        var speeds = new WheelPair(WithinTopSpeed(left), WithinTopSpeed(right));
        commands.Enqueue(new PendingCommand(now + CommandDelaySeconds, speeds));
    }

    /// <returns>The motion over the ground.</returns>
    public Twist Advance(double now, double seconds)
    {
        while (commands.TryPeek(out PendingCommand next) && next.Due <= now)
            target = commands.Dequeue().Speeds;

        double left = Accelerate(WheelSpeeds.Left, target.Left, seconds);
        double right = Accelerate(WheelSpeeds.Right, target.Right, seconds);
        WheelSpeeds = new WheelPair(left, right);
        WheelTravel = new WheelPair(WheelTravel.Left + left * seconds, WheelTravel.Right + right * seconds);

        double slip = NextSlip(seconds);
        double leftOverGround = Grip.Left * left;
        double rightOverGround = Grip.Right * right;
        double speed = (1 - slip) * (leftOverGround + rightOverGround) / 2;
        double turnRate = (1 - 2 * slip) * (rightOverGround - leftOverGround) / Vehicle.EffectiveTrack;
        return new Twist(speed, turnRate);
    }

    private double WithinTopSpeed(double speed) => Math.Clamp(speed, -Vehicle.TopSpeed, Vehicle.TopSpeed);

    private static double Accelerate(double speed, double wanted, double seconds)
    {
        double maxChange = AccelerationMetresPerSecondSquared * seconds;
        return speed + Math.Clamp(wanted - speed, -maxChange, maxChange);
    }

    private double NextSlip(double seconds)
    {
        double decay = -slipWander * seconds / SlipWanderSeconds;
        double noise = random.Gaussian(SlipWanderSigma * Math.Sqrt(2 * seconds / SlipWanderSeconds));
        slipWander += decay + noise;
        return Math.Clamp(Slip * (1 + slipWander), 0, MaxSlip);
    }

    private readonly record struct PendingCommand(double Due, WheelPair Speeds);
}
