using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// An extended Kalman filter over the pose, the two speeds, the gyro's bias, and how far the wheels overstate each
/// speed. Slip is mostly a steady share, not noise, so without those last two the stated uncertainty would grow too
/// slowly. Measurements are applied one number at a time, which needs no matrix inverse and allocates nothing.
/// <see cref="NoiseModel"/> has the tuning.
/// </summary>
internal sealed class PoseFilter
{
    // Indices into the state.
    private const int X = 0;
    private const int Y = 1;
    private const int Yaw = 2;
    private const int Speed = 3;
    private const int TurnRate = 4;
    private const int Bias = 5;
    private const int SpeedScale = 6;
    private const int TurnScale = 7;
    private const int Size = 8;

    /// <summary>A sample farther off than this is an outlier. About one in a million is rightly so far off.</summary>
    private const double GateSquaredSigmas = 25;

    /// <summary>A longer prediction is cut into steps, since each is linearized.</summary>
    private const double MaxStepSeconds = 0.05;

    /// <summary>No more than this is predicted at once, which bounds the work after a stall.</summary>
    private const double MaxPredictionSeconds = 10;

    // Keeps the wheels' scales from zero and from running away while the wheels spin.
    private const double MinWheelScale = 0.3;
    private const double MaxWheelScale = 3;

    /// <summary>So large that the yaw plays no part in the gate of a position.</summary>
    private const double IgnoredYawSigmaRadians = 1e3;

    // A correction is a jump if it passes this length, and these sigmas of the corrected position.
    private const double MinJumpMetres = 0.3;
    private const double MinJumpSigmas = 3;

    private readonly double[] state = new double[Size];
    private readonly double[] covariance = new double[Size * Size];

    /// <summary>How the next measurement changes with the state. <see cref="Update"/> reads and clears it.</summary>
    private readonly double[] jacobian = new double[Size];

    /// <summary>Scratch space: the covariance of the state with the measurement.</summary>
    private readonly double[] crossCovariance = new double[Size];

    /// <summary>When the wheels or a measured position last showed how the vehicle moves.</summary>
    private double motionSeenAt;

    public PoseFilter(double topSpeed)
    {
        TopSpeed = topSpeed;
        ResetSpeeds();
        Reset(Bias, 0, NoiseModel.InitialBiasSigmaRadiansPerSecond);
        Reset(SpeedScale, 1, NoiseModel.InitialSpeedScaleSigma);
        Reset(TurnScale, 1, NoiseModel.InitialTurnScaleSigma);
    }

    /// <summary>Of the vehicle, in metres a second.</summary>
    public double TopSpeed { get; }

    public double Time { get; private set; }

    /// <summary>Rises whenever the position is reset, or corrected by more than noise or driving explains.</summary>
    public int Epoch { get; private set; }

    /// <summary>Whether the heading is known. While it is not, motion only adds to the position's doubt.</summary>
    public bool HasYaw { get; private set; }

    public Pose2 Pose => new(state[X], state[Y], state[Yaw]);

    /// <summary>The same motion summed in a frame of its own, which drifts but never jumps.</summary>
    public Pose2 Odometry { get; private set; }

    public Twist Twist => new(state[Speed], state[TurnRate]);

    public double GyroBias => state[Bias];

    /// <summary>What the wheels say, over what is true.</summary>
    public Twist WheelScale => new(state[SpeedScale], state[TurnScale]);

    public Twist WheelScaleSigma =>
        new(Math.Sqrt(Covariance(SpeedScale, SpeedScale)), Math.Sqrt(Covariance(TurnScale, TurnScale)));

    /// <summary>The newest pose that <see cref="ObservePose"/> was given.</summary>
    public Sighting LastSighting { get; private set; } = Sighting.None;

    public Matrix3 PoseCovariance => new(PoseRow(X), PoseRow(Y), PoseRow(Yaw));

    public Pose2 OdometryBefore(double age) => Odometry.Advanced(-state[Speed] * age, -state[TurnRate] * age);

    /// <summary>Where a point on the vehicle was, so many seconds ago. Without a heading, its centre.</summary>
    public Point2 PointBefore(Point2 onVehicle, double age) =>
        HasYaw ? Pose.Advanced(-state[Speed] * age, -state[TurnRate] * age).ToParent(onVehicle) : Pose.Position;

    public void ResetPosition(Point2 position, double sigma)
    {
        Reset(X, position.X, sigma);
        Reset(Y, position.Y, sigma);
        motionSeenAt = Time;
        Epoch++;
    }

    public void ResetYaw(double yaw, double sigma)
    {
        Reset(Yaw, Angles.Wrap(yaw), sigma);
        HasYaw = true;
    }

    public void ForgetYaw() => HasYaw = false;

    /// <summary>Adds to the pose's uncertainty.</summary>
    public void Inflate(double positionSigma, double yawSigma)
    {
        Covariance(X, X) += positionSigma * positionSigma;
        Covariance(Y, Y) += positionSigma * positionSigma;
        Covariance(Yaw, Yaw) += yawSigma * yawSigma;
    }

    /// <summary>Lets time pass without motion or doubt, when nothing could have told of any.</summary>
    public void Rest(double until)
    {
        Time = Math.Max(Time, until);
        motionSeenAt = Time;
        ResetSpeeds();
    }

    public void Predict(double until)
    {
        double remaining = Math.Min(until - Time, MaxPredictionSeconds);
        while (remaining > 0)
        {
            Step(Math.Min(remaining, MaxStepSeconds));
            remaining -= MaxStepSeconds;
        }

        Time = Math.Max(Time, until);
    }

    public void ObserveWheelSpeed(double speed, double sigma)
    {
        ObserveScaled(Speed, SpeedScale, speed, sigma);
        motionSeenAt = Time;
    }

    public void ObserveWheelTurnRate(double rate, double sigma) => ObserveScaled(TurnRate, TurnScale, rate, sigma);

    /// <summary>Slipping wheels have put the position this far off. Their scale goes back to a sound one.</summary>
    public void DoubtWheels(double metres, double speedScale)
    {
        Inflate(metres, 0);
        Reset(Speed, state[Speed], Math.Abs(state[Speed]) + NoiseModel.RestingSigmaMetresPerSecond);
        Reset(SpeedScale, speedScale, WheelScaleSigma.Speed);
    }

    public void ObserveGyro(double rate)
    {
        jacobian[TurnRate] = 1;
        jacobian[Bias] = 1;
        Update(rate - state[TurnRate] - state[Bias], NoiseModel.GyroSigma(rate), GateSquaredSigmas);
    }

    /// <summary>A measured yaw, as it was <paramref name="age"/> seconds ago.</summary>
    /// <returns>False if it was an outlier.</returns>
    public bool ObserveYaw(double yaw, double sigma, double age)
    {
        double innovation = Angles.Wrap(yaw + state[TurnRate] * age - state[Yaw]);
        double timingError = NoiseModel.TimingSigma(age) * state[TurnRate];
        jacobian[Yaw] = 1;
        return Update(innovation, double.Hypot(sigma, timingError), GateSquaredSigmas);
    }

    /// <summary>A measured position of a point on the vehicle.</summary>
    /// <param name="measured">In the map frame.</param>
    /// <param name="onVehicle">The point, in the vehicle's frame.</param>
    /// <param name="sigma">Gives the measurement its weight.</param>
    /// <param name="gateSigma">Decides whether it is an outlier.</param>
    /// <param name="age">How many seconds ago it was measured.</param>
    /// <returns>False if it was an outlier.</returns>
    public bool ObservePoint(Point2 measured, Point2 onVehicle, double sigma, double gateSigma, double age)
    {
        double pointSpeed = Math.Abs(state[Speed]) + Math.Abs(state[TurnRate]) * onVehicle.Length;
        double extraError = NoiseModel.TimingSigma(age) * pointSpeed;

        // From the present position to where the point was. Without a heading it may lie in any direction.
        Point2 leverArm = PointBefore(onVehicle, age) - Pose.Position;
        if (!HasYaw)
            extraError += onVehicle.Length;

        Point2 innovation = measured - Pose.Position - leverArm;
        double leverArmError = leverArm.Length * Math.Sqrt(Covariance(Yaw, Yaw));
        if (!IsWithinGate(innovation, gateSigma + extraError + leverArmError))
            return false;

        Point2 before = Pose.Position;
        double totalSigma = double.Hypot(sigma, extraError);
        jacobian[X] = 1;
        jacobian[Yaw] = -leverArm.Y;
        Update(innovation.X, totalSigma);

        // That update may have moved y too, so its innovation is taken anew.
        jacobian[Y] = 1;
        jacobian[Yaw] = leverArm.X;
        Update(measured.Y - state[Y] - leverArm.Y, totalSigma);
        NoteCorrection(before);
        return true;
    }

    /// <summary>
    /// A measured pose, taken as three independent measurements of unit sigma: the rows of the Cholesky factor of its
    /// information.
    /// </summary>
    public void ObservePose(Pose2 measured, in Matrix3 information)
    {
        Vector3 first = information.X * (1 / Math.Sqrt(information.X.X));
        Vector3 remainder = information.Y - first * first.Y;
        Vector3 second = remainder * (1 / Math.Sqrt(remainder.Y));
        double yawRemainder = information.Yaw.Yaw - first.Yaw * first.Yaw - second.Yaw * second.Yaw;
        var third = new Vector3(0, 0, Math.Sqrt(yawRemainder));

        Point2 before = Pose.Position;
        ObservePoseAlong(first, measured);
        ObservePoseAlong(second, measured);
        ObservePoseAlong(third, measured);
        LastSighting = new Sighting(Time, measured, information.Inverse);
        NoteCorrection(before);
    }

    /// <summary>Without wheels, corrections are how driving shows, so what could have been driven is no jump.</summary>
    private void NoteCorrection(Point2 before)
    {
        double noise = Math.Max(MinJumpMetres, MinJumpSigmas * Math.Sqrt(PoseCovariance.PositionAxes.Larger));
        double drivenUnseen = TopSpeed * (Time - motionSeenAt);
        if (before.DistanceTo(Pose.Position) > noise + drivenUnseen)
            Epoch++;
        motionSeenAt = Time;
    }

    private void ObservePoseAlong(Vector3 row, Pose2 measured)
    {
        jacobian[X] = row.X;
        jacobian[Y] = row.Y;
        jacobian[Yaw] = row.Yaw;
        Update(row.Dot(Vector3.Between(Pose, measured)), sigma: 1);
    }

    /// <summary>
    /// A measurement of one part of the state, times another that is its scale error. The wheels cannot measure their
    /// own scale, so this leaves both scales alone: other sensors move them, through the correlation that it makes.
    /// </summary>
    private void ObserveScaled(int part, int scale, double measured, double sigma)
    {
        jacobian[part] = state[scale];
        jacobian[scale] = measured / state[scale];
        Update(measured - state[scale] * state[part], sigma, GateSquaredSigmas, movedParts: SpeedScale);
    }

    /// <summary>Gates both axes of a position at once. NaN fails.</summary>
    private bool IsWithinGate(Point2 innovation, double sigma)
    {
        Matrix3 spread = PoseCovariance + Matrix3.Covariance(sigma, IgnoredYawSigmaRadians);
        return spread.Inverse.SquaredSigmas(new Vector3(innovation.X, innovation.Y, 0)) < GateSquaredSigmas;
    }

    private ref double Covariance(int row, int column) => ref covariance[row * Size + column];

    private Vector3 PoseRow(int row) => new(Covariance(row, X), Covariance(row, Y), Covariance(row, Yaw));

    private void ResetSpeeds()
    {
        Reset(Speed, 0, NoiseModel.RestingSigmaMetresPerSecond);
        Reset(TurnRate, 0, NoiseModel.RestingSigmaRadiansPerSecond);
    }

    /// <summary>Sets one part of the state, and cuts its correlations with the others.</summary>
    private void Reset(int part, double value, double sigma)
    {
        for (int other = 0; other < Size; other++)
        {
            Covariance(part, other) = 0;
            Covariance(other, part) = 0;
        }

        state[part] = value;
        Covariance(part, part) = sigma * sigma;
    }

    private void Step(double seconds)
    {
        double distance = state[Speed] * seconds;
        double turn = state[TurnRate] * seconds;
        Odometry = Odometry.Advanced(distance, turn);
        if (HasYaw)
            MovePose(seconds, distance, turn);
        AddProcessNoise(seconds, distance, turn);
    }

    private void MovePose(double seconds, double distance, double turn)
    {
        (double sin, double cos) = Math.SinCos(state[Yaw] + turn / 2);
        Pose2 moved = Pose.Advanced(distance, turn);
        state[X] = moved.X;
        state[Y] = moved.Y;
        state[Yaw] = moved.Yaw;

        Propagate(X, Yaw, -distance * sin);
        Propagate(Y, Yaw, distance * cos);
        Propagate(X, Speed, seconds * cos);
        Propagate(Y, Speed, seconds * sin);
        Propagate(Yaw, TurnRate, seconds);
    }

    /// <summary>Carries the covariance through the step "part += factor × source".</summary>
    private void Propagate(int part, int source, double factor)
    {
        for (int other = 0; other < Size; other++)
            Covariance(part, other) += factor * Covariance(source, other);
        for (int other = 0; other < Size; other++)
            Covariance(other, part) += factor * Covariance(other, source);
    }

    private void AddProcessNoise(double seconds, double distance, double turn)
    {
        double positionVariance = HasYaw
            ? NoiseModel.SlideVariance(seconds, distance, turn)
            : NoiseModel.HeadinglessVariance(seconds, state[Speed]);
        Covariance(X, X) += positionVariance;
        Covariance(Y, Y) += positionVariance;
        Covariance(Yaw, Yaw) += NoiseModel.YawVariance(distance, turn);
        if (Covariance(Speed, Speed) < NoiseModel.MaxSpeedVariance)
            Covariance(Speed, Speed) += NoiseModel.SpeedVariancePerSecond * seconds;
        if (Covariance(TurnRate, TurnRate) < NoiseModel.MaxSpeedVariance)
            Covariance(TurnRate, TurnRate) += NoiseModel.TurnRateVariancePerSecond * seconds;
        Covariance(Bias, Bias) += NoiseModel.BiasVariancePerSecond * seconds;
        Covariance(SpeedScale, SpeedScale) += NoiseModel.SpeedScaleVariancePerMetre * Math.Abs(distance);
        Covariance(TurnScale, TurnScale) += NoiseModel.TurnScaleVariancePerRadian * Math.Abs(turn);
    }

    /// <summary>The Kalman update for one number, whose row of the Jacobian is in <see cref="jacobian"/>.</summary>
    /// <remarks>Parts from <paramref name="movedParts"/> on are left as they are (Schmidt's update).</remarks>
    /// <returns>False if it failed the gate, as NaN always does.</returns>
    private bool Update(
        double innovation,
        double sigma,
        double gateSquaredSigmas = double.MaxValue,
        int movedParts = Size
    )
    {
        double variance = sigma * sigma;
        for (int part = 0; part < Size; part++)
        {
            crossCovariance[part] = 0;
            for (int other = 0; other < Size; other++)
                crossCovariance[part] += Covariance(part, other) * jacobian[other];
            variance += crossCovariance[part] * jacobian[part];
        }

        Array.Clear(jacobian);
        bool passesGate = variance > 0 && innovation * innovation / variance < gateSquaredSigmas;
        if (!passesGate)
            return false;

        for (int part = 0; part < Size; part++)
        {
            bool isMoved = part < movedParts;
            if (isMoved)
                state[part] += crossCovariance[part] * innovation / variance;
            for (int other = 0; other < (isMoved ? Size : movedParts); other++)
                Covariance(part, other) -= crossCovariance[part] * crossCovariance[other] / variance;
        }

        state[Yaw] = Angles.Wrap(state[Yaw]);
        state[SpeedScale] = Math.Clamp(state[SpeedScale], MinWheelScale, MaxWheelScale);
        state[TurnScale] = Math.Clamp(state[TurnScale], MinWheelScale, MaxWheelScale);
        return true;
    }
}
