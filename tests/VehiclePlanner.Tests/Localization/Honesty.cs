namespace VehiclePlanner.Tests;

/// <summary>Counts the ticks in which the truth lies more than three stated sigmas from the pose.</summary>
internal sealed class Honesty
{
    private int ticks;
    private int wrongTicks;
    private double worstMetres;

    public Honesty(SimulatedRun run) =>
        run.Ticked += () =>
        {
            ticks++;
            if (run.Perception.Pose is not { } pose || run.PositionError <= 3 * pose.PositionSigma)
                return;
            wrongTicks++;
            worstMetres = Math.Max(worstMetres, run.PositionError);
        };

    /// <summary>A fault takes a moment to show, so each may cost that long.</summary>
    public void AssertWrongForAtMost(double seconds) =>
        Assert.True(
            wrongTicks * SimulatedRun.Tick <= seconds,
            $"Wrong in {wrongTicks} of {ticks} ticks, by up to {worstMetres:0.00} m."
        );
}
