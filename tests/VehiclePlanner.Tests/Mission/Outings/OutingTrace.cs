namespace VehiclePlanner.Tests;

/// <summary>An account of a run: a line for each second, and one whenever what the vehicle does changes.</summary>
internal sealed class OutingTrace
{
    private const double PeriodSeconds = 1;

    private readonly StringBuilder text = new();
    private string lastDoing;
    private double nextLineAt;

    public void Note(SimulatedRun run)
    {
        StateReport state = run.State;
        string doing = $"{state.Phase} r{state.Progress?.Replans} {string.Join(',', run.Problems)}";
        if (state.Hold is { } hold)
            doing += $" HOLD {hold.Code}: {hold.Message}";
        if (run.World.HasCollided)
            doing += " CONTACT";
        bool hasChanged = doing != lastDoing;
        if (!hasChanged && run.Now < nextLineAt)
            return;
        lastDoing = doing;
        nextLineAt = run.Now + PeriodSeconds;

        World world = run.World;
        double error = run.Perception.Pose is null ? double.NaN : run.PositionError;
        string line =
            $"{run.Now, 6:0.00} ({world.Pose.X, 5:0.00} {world.Pose.Y, 5:0.00} {world.Pose.Yaw / Angles.Degree, 4:0}) "
            + $"v {world.Speed, 5:0.00} w {world.TurnRate, 5:0.00} gap {world.GapWithin(1):0.00} err {error:0.00} "
            + $"obs {state.Obstacles} {(hasChanged ? doing : "")}";
        text.AppendLine(line.TrimEnd());
    }

    public override string ToString() => text.ToString();
}
