using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// How far plain fixes are off, as measured while the vehicle stands where the operator said that it is. Their error
/// lasts about a minute. Left in, it would pass for an error of the heading and carry the vehicle even farther off.
/// </summary>
internal sealed class GivenOffset
{
    /// <summary>The time constant with which a plain receiver's error gives way to a new one.</summary>
    private const double LastingSeconds = 60;

    /// <summary>The mean is over this many fixes at most, so that it follows the error as it drifts.</summary>
    private const int MaxFixes = 15;

    /// <summary>The vehicle has left the given place once it has driven this far.</summary>
    private const double StandingMetres = 0.2;

    /// <summary>A fix that misses by more says that the given pose is wrong.</summary>
    private const double MaxMissSigmas = 4;

    private Point2? givenAtOdometry;
    private Point2 mean;
    private int fixes;
    private double measuredAt;

    public void Begin(Point2 odometry)
    {
        Forget();
        givenAtOdometry = odometry;
    }

    public void Forget()
    {
        givenAtOdometry = null;
        mean = default;
        fixes = 0;
    }

    /// <param name="miss">From the pose's antenna to the fix.</param>
    /// <param name="sigma">Of the fix.</param>
    /// <param name="odometry">Where the vehicle is in the frame that never jumps.</param>
    /// <param name="now">In seconds.</param>
    /// <returns>What to take off this fix.</returns>
    public Point2 Add(Point2 miss, double sigma, Point2 odometry, double now)
    {
        if (givenAtOdometry?.DistanceTo(odometry) > StandingMetres)
            givenAtOdometry = null;
        if (givenAtOdometry is not null && miss.Length < MaxMissSigmas * sigma)
        {
            fixes = Math.Min(fixes + 1, MaxFixes);
            mean = mean.Toward(miss, 1.0 / fixes);
            measuredAt = now;
        }

        return mean * Math.Exp((measuredAt - now) / LastingSeconds);
    }
}
