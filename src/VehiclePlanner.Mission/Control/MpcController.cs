using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>
/// The model predictive controller. It starts from where the commands already sent will have put the vehicle, takes the speeds
/// from the profile, and picks the turn rates of the next 1.6 s that best keep to the course within the vehicle's limits.
/// Every step does the same work and allocates nothing. The speed is never negative, since the scanner is blind behind.
/// </summary>
internal sealed class MpcController(MotionLimits limits)
{
    public const double Period = 0.02;

    private const int Horizon = 16;
    private const int Sweeps = 30;
    private const double StepSeconds = 0.1;
    private const double OffsetWeight = 6;
    private const double HeadingWeight = 1.5;
    private const double TurnWeight = 0.08;
    private const double ChangeWeight = 0.25;

    // A larger offset is treated as this one, which bounds the angle at which the vehicle comes back.
    private const double MostOffset = 0.2;
    private const double StopRadius = 0.03;
    private const double Creep = 0.06;
    private const double FullSpeedError = 0.2;
    private const double StandstillError = 0.6;
    private const double ChordHalf = 0.1;

    private readonly Twist[] sent = new Twist[Math.Max((int)Math.Round(limits.CommandDelay / Period), 1)];
    private readonly double[] speeds = new double[Horizon];
    private readonly double[] headings = new double[Horizon + 1];
    private readonly double[] turnRates = new double[Horizon];
    private readonly double[] hessian = new double[Horizon * Horizon];
    private readonly double[] gradient = new double[Horizon];
    private readonly double[] offsetGain = new double[Horizon];
    private Trajectory? followed;
    private int leg;

    public Twist Command => sent[^1];

    public void Send(Twist twist)
    {
        Array.Copy(sent, 1, sent, 0, sent.Length - 1);
        sent[^1] = twist;
    }

    public Twist Steer(Trajectory course, Pose2 pose)
    {
        if (course != followed)
            (followed, leg) = (course, 0);
        foreach (Twist earlier in sent)
            pose = pose.Advanced(earlier.Speed * Period, earlier.TurnRate * Period);

        double along = course.Locate(
            pose.Position,
            Math.Clamp(course.Done - 0.5, LegStart(course), course.Stops[leg]),
            Math.Min(course.Done + 1.5, course.Stops[leg])
        );
        while (leg < course.Stops.Length - 1 && course.Stops[leg] - along < StopRadius)
            along = course.Stops[leg++];
        if (course.Length - along < StopRadius)
            return default;

        double heading = HeadingAt(course, along);
        double error = Angles.Wrap(pose.Yaw - heading);
        double offset = Point2.Polar(1, heading).Cross(pose.Position - course.PointAt(along));
        LookAhead(
            course,
            along,
            heading,
            Math.Clamp((StandstillError - Math.Abs(error)) / (StandstillError - FullSpeedError), 0, 1)
        );
        BuildProblem(Math.Clamp(offset, -MostOffset, MostOffset), error);
        Solve();

        double turnStep = limits.TurnAcceleration * Period;
        double turnRate = Math.Clamp(turnRates[0], Command.TurnRate - turnStep, Command.TurnRate + turnStep);
        double speed = Math.Clamp(
            speeds[0],
            Command.Speed - limits.Braking * Period,
            Command.Speed + limits.Acceleration * Period
        );
        return new(
            Math.Max(Math.Min(speed, Husky.TopSpeed - Math.Abs(turnRate) * Husky.EffectiveTrack / 2), 0),
            turnRate
        );
    }

    private double LegStart(Trajectory course) => leg == 0 ? 0 : course.Stops[leg - 1];

    private double HeadingAt(Trajectory course, double along)
    {
        (double start, double end) = (LegStart(course), course.Stops[leg]);
        along = Math.Min(along, end);
        return (
            course.PointAt(Math.Min(along + ChordHalf, end)) - course.PointAt(Math.Max(along - ChordHalf, start))
        ).Bearing;
    }

    /// <summary>The speeds over the horizon, and how far the course has turned after each step.</summary>
    private void LookAhead(Trajectory course, double along, double heading, double throttle)
    {
        double speed = Command.Speed;
        for (int step = 0; step < Horizon; step++)
        {
            double wanted = along < course.Stops[leg] ? throttle * Math.Max(course.SpeedAt(along), Creep) : 0;
            speeds[step] = speed = Math.Clamp(
                wanted,
                speed - limits.Braking * StepSeconds,
                speed + limits.Acceleration * StepSeconds
            );
            along += speed * StepSeconds;
            headings[step + 1] = headings[step] + Angles.Wrap(HeadingAt(course, along) - heading - headings[step]);
        }
    }

    /// <summary>
    /// Near the course, the heading error grows with the turn rate and the offset with speed times heading error. Both are then
    /// linear in the turn rates, and the sum of their squares is a quadratic.
    /// </summary>
    private void BuildProblem(double offset, double error)
    {
        Array.Clear(hessian);
        Array.Clear(gradient);
        Array.Clear(offsetGain);
        for (int step = 0; step < Horizon; step++)
        {
            double freeError = error - headings[step + 1];
            double travel = speeds[step] * StepSeconds;
            offset += travel * (error - (headings[step] + headings[step + 1]) / 2);
            for (int input = 0; input <= step; input++)
                offsetGain[input] += travel * StepSeconds * (input == step ? 0.5 : 1);
            for (int row = 0; row <= step; row++)
            {
                gradient[row] += OffsetWeight * offsetGain[row] * offset + HeadingWeight * StepSeconds * freeError;
                for (int column = 0; column <= step; column++)
                    hessian[row * Horizon + column] +=
                        OffsetWeight * offsetGain[row] * offsetGain[column] + HeadingWeight * StepSeconds * StepSeconds;
            }

            hessian[step * Horizon + step] += TurnWeight;
            gradient[step] -= TurnWeight * (headings[step + 1] - headings[step]) / StepSeconds;
        }
    }

    /// <summary>Coordinate descent from the last solution, each turn rate held within the limits that the one before it leaves.</summary>
    private void Solve()
    {
        double change = limits.TurnAcceleration * StepSeconds;
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            for (int step = 0; step < Horizon; step++)
            {
                double before = step == 0 ? Command.TurnRate : turnRates[step - 1];
                double after = turnRates[Math.Min(step + 1, Horizon - 1)];
                double slope = gradient[step] + ChangeWeight * (2 * turnRates[step] - before - after);
                for (int other = 0; other < Horizon; other++)
                    slope += hessian[step * Horizon + other] * turnRates[other];
                double best = turnRates[step] - slope / (hessian[step * Horizon + step] + 2 * ChangeWeight);
                turnRates[step] = Math.Clamp(
                    Math.Clamp(best, before - change, before + change),
                    -limits.MaxTurnRate,
                    limits.MaxTurnRate
                );
            }
        }
    }
}
