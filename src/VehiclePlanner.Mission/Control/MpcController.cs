using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>
/// The model predictive controller. It starts from where the commands already sent will have put the vehicle, takes the
/// speeds from the profile, and picks the turn rates of the next 1.6 s that best keep to the path within the vehicle's
/// limits. Every step does the same work and allocates nothing. A leg in reverse is driven as if the tail were the
/// nose.
/// </summary>
internal sealed class MpcController(MotionLimits limits)
{
    /// <summary>Seconds from one command to the next.</summary>
    public const double Period = 0.02;

    private const int Horizon = 16;
    private const double StepSeconds = 0.1;
    private const int SolverSweeps = 30;

    // What the cost makes of being beside the path, pointing off it, turning unlike it, and changing the turn rate.
    private const double OffsetWeight = 6;
    private const double HeadingWeight = 1.5;
    private const double TurnWeight = 0.08;
    private const double ChangeWeight = 0.25;

    /// <summary>
    /// A larger offset is treated as this one, which bounds the angle at which the vehicle comes back.
    /// </summary>
    private const double MaxOffsetMetres = 0.2;

    /// <summary>A corner or the end counts as reached from this near.</summary>
    private const double StopToleranceMetres = 0.03;

    private const double ExactStopToleranceMetres = 0.01;

    // A leg that begins lined up calls for a turn on the spot above the first of these, which ends at the second.
    private const double LineUpAboveRadians = 0.12;
    private const double LinedUpRadians = 0.03;

    // Such a turn slows in step with the angle that is left, down to a rate that still overcomes the tyres' friction.
    private const double LineUpSeconds = 0.4;
    private const double MinLineUpRadiansPerSecond = 0.08;

    /// <summary>In metres a second. The profile falls to zero at a stop, which would then never be reached.</summary>
    private const double CreepSpeed = 0.06;

    // Between these heading errors the speed falls from full to none, and the vehicle then turns on the spot.
    private const double FullSpeedErrorRadians = 0.2;
    private const double StandstillErrorRadians = 0.6;

    // Where, around the measured progress, the predicted pose is looked for on the path.
    private const double SearchBehindMetres = 0.5;
    private const double SearchAheadMetres = 1.5;

    /// <summary>The commands that the wheels have yet to follow, oldest first.</summary>
    private readonly Twist[] sent = new Twist[Math.Max((int)Math.Round(limits.CommandDelay / Period), 1)];

    // One value for each step of the horizon.
    private readonly double[] speeds = new double[Horizon];
    private readonly double[] headings = new double[Horizon + 1];
    private readonly double[] turnRates = new double[Horizon];

    // The cost, as a quadratic in the turn rates.
    private readonly double[] hessian = new double[Horizon * Horizon];
    private readonly double[] gradient = new double[Horizon];
    private readonly double[] offsetGain = new double[Horizon];

    private Trajectory? followed;

    private bool isLiningUp;

    /// <summary>One forward, and minus one in reverse.</summary>
    private int gear = 1;

    public Twist LastSent => sent[^1];

    /// <summary>Notes a command that goes to the wheels, whoever proposed it.</summary>
    public void Send(Twist twist)
    {
        Array.Copy(sent, 1, sent, 0, sent.Length - 1);
        sent[^1] = twist;
    }

    /// <param name="path">Its legs are begun here.</param>
    /// <param name="pose">Where the vehicle is.</param>
    /// <param name="speedLimit">For what is nearby, in metres a second.</param>
    public Twist Steer(Trajectory path, Pose2 pose, double speedLimit = double.PositiveInfinity)
    {
        foreach (Twist pending in sent)
            pose = pose.Advanced(pending.Speed * Period, pending.TurnRate * Period);
        Leg legBefore = path.Leg;
        double along = AdvanceLeg(path, pose.Position);
        if (path.IsOnLastLeg && path.Length - Math.Max(along, path.DistanceDone) < StopToleranceMetres)
            return path.EndYaw is { } yaw ? TurnOnTheSpot(Angles.Wrap(pose.Yaw - yaw)) : default;

        gear = path.Leg.IsReverse ? -1 : 1;
        double heading = path.HeadingAt(along);
        double headingError = Angles.Wrap(pose.Yaw + (path.Leg.IsReverse ? Math.PI : 0) - heading);
        if (path != followed || path.Leg != legBefore)
            isLiningUp = path.Leg.BeginsLinedUp && Math.Abs(headingError) > LineUpAboveRadians;
        followed = path;
        isLiningUp &= Math.Abs(headingError) > LinedUpRadians;
        if (isLiningUp)
            return TurnOnTheSpot(headingError);

        if (path.Leg.IsReverse)
            speedLimit = Math.Min(speedLimit, limits.ReverseSpeed);
        double offset = Point2.Polar(1, heading).Cross(pose.Position - path.PointAt(along));
        LookAhead(path, along, heading, Throttle(headingError), speedLimit);
        BuildCost(Math.Clamp(offset, -MaxOffsetMetres, MaxOffsetMetres), headingError);
        MinimizeCost();
        return WithinLimits(gear * speeds[0], turnRates[0]);
    }

    private static double Throttle(double headingError)
    {
        double room = StandstillErrorRadians - Math.Abs(headingError);
        return Math.Clamp(room / (StandstillErrorRadians - FullSpeedErrorRadians), 0, 1);
    }

    /// <summary>Finds the vehicle on the present leg, and goes on to the next if it is at the corner.</summary>
    /// <returns>How far along the path it is.</returns>
    private static double AdvanceLeg(Trajectory path, Point2 position)
    {
        double from = path.DistanceDone - SearchBehindMetres;
        double along = path.LocateOnLeg(position, from, path.DistanceDone + SearchAheadMetres);
        while (!path.IsOnLastLeg && IsAtItsEnd(path.Leg, along))
        {
            along = path.Leg.To;
            path.BeginNextLeg();
        }

        return along;
    }

    private static bool IsAtItsEnd(Leg leg, double along) =>
        leg.To - along < (leg.EndsExactly ? ExactStopToleranceMetres : StopToleranceMetres);

    private Twist TurnOnTheSpot(double headingError)
    {
        double rate = Math.Min(MinLineUpRadiansPerSecond + Math.Abs(headingError) / LineUpSeconds, limits.MaxTurnRate);
        bool isDone = Math.Abs(headingError) <= LinedUpRadians;
        bool isStillRolling = Math.Abs(LastSent.Speed) > CreepSpeed;
        return WithinLimits(0, isDone || isStillRolling ? 0 : -Math.Sign(headingError) * rate);
    }

    private Twist WithinLimits(double speed, double turnRate)
    {
        double turnStep = limits.TurnAcceleration * Period;
        turnRate = Math.Clamp(turnRate, LastSent.TurnRate - turnStep, LastSent.TurnRate + turnStep);

        // A vehicle that still rolls the other way brakes first.
        int direction = LastSent.Speed == 0 ? gear : Math.Sign(LastSent.Speed);
        speed = Reachable(Math.Max(direction * speed, 0), Math.Abs(LastSent.Speed), Period);

        // In a turn the outer wheels reach their top speed first.
        double wheelLimit = limits.Vehicle.TopSpeed - Math.Abs(turnRate) * limits.Vehicle.EffectiveTrack / 2;
        speed = Math.Min(speed, wheelLimit);
        return new Twist(speed > 0 ? direction * speed : 0, turnRate);
    }

    private double Reachable(double wanted, double speed, double seconds) =>
        Math.Clamp(wanted, speed - limits.Braking * seconds, speed + limits.Acceleration * seconds);

    /// <summary>Fills in the speeds over the horizon, and how far the path has turned after each step.</summary>
    private void LookAhead(Trajectory path, double along, double heading, double throttle, double speedLimit)
    {
        double speed = Math.Max(gear * LastSent.Speed, 0);
        for (int step = 0; step < Horizon; step++)
        {
            double allowed = Math.Min(Math.Max(path.SpeedAt(along), CreepSpeed), speedLimit);
            double wanted = along < path.Leg.To ? throttle * allowed : 0;
            speed = Reachable(wanted, speed, StepSeconds);
            speeds[step] = speed;
            along += speed * StepSeconds;
            headings[step + 1] = headings[step] + Angles.Wrap(path.HeadingAt(along) - heading - headings[step]);
        }
    }

    /// <summary>
    /// Near the path, the heading error grows with the turn rate, and the offset with speed times heading error. Both
    /// are then linear in the turn rates, and the sum of their squares is a quadratic.
    /// </summary>
    private void BuildCost(double offset, double headingError)
    {
        Array.Clear(hessian);
        Array.Clear(gradient);
        Array.Clear(offsetGain);
        for (int step = 0; step < Horizon; step++)
        {
            // The errors after this step if the vehicle does not turn at all.
            double travel = speeds[step] * StepSeconds;
            double driftedError = headingError - headings[step + 1];
            offset += travel * (headingError - (headings[step] + headings[step + 1]) / 2);

            // How much each turn rate so far changes that offset. This step's own acts for half of it.
            for (int input = 0; input <= step; input++)
                offsetGain[input] += travel * StepSeconds * (input == step ? 0.5 : 1);

            for (int row = 0; row <= step; row++)
            {
                gradient[row] += OffsetWeight * offsetGain[row] * offset + HeadingWeight * StepSeconds * driftedError;
                for (int column = 0; column <= step; column++)
                {
                    hessian[row * Horizon + column] +=
                        OffsetWeight * offsetGain[row] * offsetGain[column] + HeadingWeight * StepSeconds * StepSeconds;
                }
            }

            hessian[step * Horizon + step] += TurnWeight;
            gradient[step] -= TurnWeight * (headings[step + 1] - headings[step]) / StepSeconds;
        }
    }

    /// <summary>
    /// Coordinate descent from the last solution. Each turn rate is held within what the one before it allows.
    /// </summary>
    private void MinimizeCost()
    {
        double maxChange = limits.TurnAcceleration * StepSeconds;
        for (int sweep = 0; sweep < SolverSweeps; sweep++)
        {
            for (int step = 0; step < Horizon; step++)
            {
                double before = step == 0 ? LastSent.TurnRate : turnRates[step - 1];
                double after = turnRates[Math.Min(step + 1, Horizon - 1)];
                double slope = gradient[step] + ChangeWeight * (2 * turnRates[step] - before - after);
                for (int other = 0; other < Horizon; other++)
                    slope += hessian[step * Horizon + other] * turnRates[other];

                double curvature = hessian[step * Horizon + step] + 2 * ChangeWeight;
                double best = turnRates[step] - slope / curvature;
                double reachable = Math.Clamp(best, before - maxChange, before + maxChange);
                turnRates[step] = Math.Clamp(reachable, -limits.MaxTurnRate, limits.MaxTurnRate);
            }
        }
    }
}
