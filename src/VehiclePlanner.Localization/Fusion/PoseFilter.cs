using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// An extended Kalman filter over the pose, the two speeds, the gyro's bias, and how far the wheels overstate each speed.
/// Slip is mostly a steady share, not noise, so without those last two the stated uncertainty would grow too slowly.
/// </summary>
internal sealed class PoseFilter
{
    private const int X = 0;
    private const int Y = 1;
    private const int Yaw = 2;
    private const int Speed = 3;
    private const int Turn = 4;
    private const int Bias = 5;
    private const int SpeedScale = 6;
    private const int TurnScale = 7;
    private const int Size = 8;

    /// <summary>In squared sigmas. One sample in a million is rightly this far off.</summary>
    private const double Gate = 25;

    private readonly double[] state = [0, 0, 0, 0, 0, 0, 1, 1];
    private readonly double[] covariance = new double[Size * Size];
    private readonly double[] sensitivity = new double[Size];
    private readonly double[] gain = new double[Size];

    public PoseFilter()
    {
        ReadOnlySpan<double> sigmas = [0, 0, 0, 0.1, 0.1, 0.03, 0.05, 0.2];
        for (int part = 0; part < Size; part++)
            At(part, part) = sigmas[part] * sigmas[part];
    }

    public double Time { get; private set; }

    /// <summary>While it is not, motion only adds to the position's uncertainty.</summary>
    public bool HasYaw { get; private set; }

    public Pose2 Pose => new(state[X], state[Y], state[Yaw]);

    /// <summary>The same motion summed in a frame of its own, which drifts but never jumps.</summary>
    public Pose2 Odometry { get; private set; }

    public Twist Twist => new(state[Speed], state[Turn]);

    public double GyroBias => state[Bias];

    /// <summary>What the wheels say, over what is true.</summary>
    public Twist WheelScale => new(state[SpeedScale], state[TurnScale]);

    public Matrix3 PoseCovariance =>
        new(
            new(At(X, X), At(X, Y), At(X, Yaw)),
            new(At(Y, X), At(Y, Y), At(Y, Yaw)),
            new(At(Yaw, X), At(Yaw, Y), At(Yaw, Yaw))
        );

    public void PlaceAt(Point2 position, double sigma)
    {
        Reset(X, position.X, sigma);
        Reset(Y, position.Y, sigma);
    }

    public void Face(double yaw, double sigma)
    {
        Reset(Yaw, Angles.Wrap(yaw), sigma);
        HasYaw = true;
    }

    public void ForgetYaw() => HasYaw = false;

    public void Loosen(double positionSigma, double yawSigma)
    {
        At(X, X) += positionSigma * positionSigma;
        At(Y, Y) += positionSigma * positionSigma;
        At(Yaw, Yaw) += yawSigma * yawSigma;
    }

    /// <summary>Lets time pass without motion or doubt, when nothing could have told of any.</summary>
    public void Rest(double until)
    {
        Time = Math.Max(Time, until);
        Reset(Speed, 0, 0.1);
        Reset(Turn, 0, 0.1);
    }

    public void Predict(double until)
    {
        const double longestStep = 0.05;
        const double longestGap = 10;
        for (double left = Math.Min(until - Time, longestGap); left > 0; left -= longestStep)
            Step(Math.Min(left, longestStep));
        Time = Math.Max(Time, until);
    }

    public void ObserveWheels(Twist wheels)
    {
        (double speed, double turn) = (Math.Abs(wheels.Speed), Math.Abs(wheels.TurnRate));
        (sensitivity[Speed], sensitivity[SpeedScale]) = (state[SpeedScale], wheels.Speed / state[SpeedScale]);
        Observe(wheels.Speed - state[SpeedScale] * state[Speed], 0.005 + 0.03 * speed + 0.02 * turn, Gate);
        (sensitivity[Turn], sensitivity[TurnScale]) = (state[TurnScale], wheels.TurnRate / state[TurnScale]);
        Observe(wheels.TurnRate - state[TurnScale] * state[Turn], 0.005 + 0.05 * speed + 0.15 * turn, Gate);
    }

    public void ObserveGyro(double rate)
    {
        sensitivity[Turn] = sensitivity[Bias] = 1;
        Observe(rate - state[Turn] - state[Bias], 0.01 + 0.01 * Math.Abs(rate), Gate);
    }

    /// <returns>False if it was an outlier.</returns>
    public bool ObserveYaw(double yaw, double sigma, double age)
    {
        sensitivity[Yaw] = 1;
        return Observe(
            Angles.Wrap(yaw + state[Turn] * age - state[Yaw]),
            double.Hypot(sigma, Lateness(age) * state[Turn]),
            Gate
        );
    }

    /// <summary>A measured position of a point on the vehicle, as it was <paramref name="age"/> seconds ago.</summary>
    /// <returns>False if it was an outlier.</returns>
    public bool ObservePoint(Point2 measured, Point2 onVehicle, double sigma, double gateSigma, double age)
    {
        Point2 arm = HasYaw
            ? Pose.Advanced(-state[Speed] * age, -state[Turn] * age).ToParent(onVehicle) - Pose.Position
            : default;
        Point2 miss = measured - Pose.Position - arm;
        double timing =
            Lateness(age) * (Math.Abs(state[Speed]) + Math.Abs(state[Turn]) * onVehicle.Length)
            + (HasYaw ? 0 : onVehicle.Length);
        Matrix3 spread =
            PoseCovariance + Matrix3.Covariance(gateSigma + timing + arm.Length * Math.Sqrt(At(Yaw, Yaw)), 1e3);
        if (!(spread.Inverse.Weigh(new(miss.X, miss.Y, 0)) < Gate))
            return false;
        (sensitivity[X], sensitivity[Yaw]) = (1, -arm.Y);
        Observe(miss.X, double.Hypot(sigma, timing));
        (sensitivity[Y], sensitivity[Yaw]) = (1, arm.X);
        Observe(measured.Y - state[Y] - arm.Y, double.Hypot(sigma, timing));
        return true;
    }

    /// <summary>A measured pose, taken as three independent measurements by way of the Cholesky factor of its information.</summary>
    public void ObservePose(Pose2 measured, in Matrix3 information)
    {
        Vector3 first = information.X * (1 / Math.Sqrt(information.X.X));
        Vector3 rest = information.Y - first * first.Y;
        Vector3 second = rest * (1 / Math.Sqrt(rest.Y));
        var third = new Vector3(0, 0, Math.Sqrt(information.Yaw.Yaw - first.Yaw * first.Yaw - second.Yaw * second.Yaw));
        foreach (Vector3 row in (ReadOnlySpan<Vector3>)[first, second, third])
        {
            (sensitivity[X], sensitivity[Y], sensitivity[Yaw]) = (row.X, row.Y, row.Yaw);
            Observe(row.Dot(Vector3.Between(Pose, measured)), 1);
        }
    }

    /// <summary>How well a sample's time is known, in seconds.</summary>
    private static double Lateness(double age) => 0.02 + 0.3 * age;

    private ref double At(int row, int column) => ref covariance[row * Size + column];

    private void Reset(int part, double value, double sigma)
    {
        for (int other = 0; other < Size; other++)
            At(part, other) = At(other, part) = 0;
        (state[part], At(part, part)) = (value, sigma * sigma);
    }

    private void Step(double seconds)
    {
        (double distance, double turn) = (state[Speed] * seconds, state[Turn] * seconds);
        Odometry = Odometry.Advanced(distance, turn);
        if (HasYaw)
        {
            (double sin, double cos) = Math.SinCos(state[Yaw] + turn / 2);
            (state[X], state[Y], state[Yaw]) = Pose.Advanced(distance, turn);
            Couple(X, Yaw, -distance * sin);
            Couple(Y, Yaw, distance * cos);
            Couple(X, Speed, seconds * cos);
            Couple(Y, Speed, seconds * sin);
            Couple(Yaw, Turn, seconds);
        }

        // Variances gained: a skid-steer vehicle slides, most of all when it turns, and may change its speeds at any time.
        double slide = HasYaw
            ? 1e-6 * seconds + 3e-4 * Math.Abs(distance) + 1e-3 * Math.Abs(turn)
            : (0.05 + state[Speed] * state[Speed]) * seconds;
        At(X, X) += slide;
        At(Y, Y) += slide;
        At(Yaw, Yaw) += 1e-5 * (Math.Abs(turn) + Math.Abs(distance));
        At(Speed, Speed) += At(Speed, Speed) < 1 ? 0.3 * seconds : 0;
        At(Turn, Turn) += At(Turn, Turn) < 1 ? 1.5 * seconds : 0;
        At(Bias, Bias) += 1e-8 * seconds;
        At(SpeedScale, SpeedScale) += 2e-5 * Math.Abs(distance);
        At(TurnScale, TurnScale) += 5e-4 * Math.Abs(turn);
    }

    /// <summary>Carries the covariance through the step "part += factor × source".</summary>
    private void Couple(int part, int source, double factor)
    {
        for (int other = 0; other < Size; other++)
            At(part, other) += factor * At(source, other);
        for (int other = 0; other < Size; other++)
            At(other, part) += factor * At(other, source);
    }

    /// <summary>One measurement, whose row of the Jacobian is in <see cref="sensitivity"/>. NaN fails the gate.</summary>
    private bool Observe(double innovation, double sigma, double gate = double.MaxValue)
    {
        double variance = sigma * sigma;
        for (int part = 0; part < Size; part++)
        {
            gain[part] = 0;
            for (int other = 0; other < Size; other++)
                gain[part] += At(part, other) * sensitivity[other];
            variance += gain[part] * sensitivity[part];
        }

        Array.Clear(sensitivity);
        if (!(variance > 0 && innovation * innovation / variance < gate))
            return false;
        for (int part = 0; part < Size; part++)
        {
            state[part] += gain[part] * innovation / variance;
            for (int other = 0; other < Size; other++)
                At(part, other) -= gain[part] * gain[other] / variance;
        }

        state[Yaw] = Angles.Wrap(state[Yaw]);
        (state[SpeedScale], state[TurnScale]) = (
            Math.Clamp(state[SpeedScale], 0.3, 3),
            Math.Clamp(state[TurnScale], 0.3, 3)
        );
        return true;
    }
}
