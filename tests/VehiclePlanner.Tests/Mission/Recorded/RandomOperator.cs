namespace VehiclePlanner.Tests;

/// <summary>Sends commands and causes faults by chance, to reach orders of events that no script has.</summary>
internal sealed class RandomOperator(SimulatedRun run, int seed)
{
    private const int Actions = 70;

    private readonly Random random = new(seed);

    public void Play()
    {
        for (int count = 0; count < Actions; count++)
        {
            if (Chance(0.2))
                ChangeTheWorld();
            else
                run.Post(AnyOrder(), Chance(0.9) ? run.State.Token : null);

            // Without a wait, the next command arrives in the same tick.
            double[] waits = [0, 0.02, 0.04, 0.1, 0.3, 1.5];
            run.Run(waits[random.Next(waits.Length)]);
        }
    }

    private bool Chance(double share) => random.NextDouble() < share;

    private double Between(double from, double to) => double.Lerp(from, to, random.NextDouble());

    private Point2 Anywhere() => new(Between(1, Yard.Width - 1), Between(1, Yard.Height - 1));

    private Point2 Ahead() => run.World.Pose.ToParent(new Point2(Between(1, 2.5), Between(-0.5, 0.5)));

    private Order AnyOrder()
    {
        string planId = run.Front?.Job?.PlanId ?? "none";
        double? limit = Chance(0.5) ? Between(0, 1.5) : null;
        if (run.State.IsMapping && Chance(0.3))
            return new SaveMap();
        return random.Next(100) switch
        {
            < 18 => new SetGoal(Chance(0.3) ? Ahead() : Anywhere(), ExposureLimit: limit, AutoSelect: Chance(0.5)),
            < 40 => new SelectOption(planId, Chance(0.8) ? 0 : 3, limit),
            < 45 => new Refine(planId, Between(0, 0.2), Between(0.2, 1)),
            < 60 => new SetThreats([new("t", Anywhere(), Between(0.1, 2), LineOfSight: Chance(0.3))]),
            < 65 => new SetPose(run.World.Pose),
            < 73 => new Stop(ForgetsGoal: false),
            < 75 => new Stop(ForgetsGoal: true),
            < 90 => new Resume(),
            < 99 => new Jog(new(Between(0, 0.5), Between(-0.8, 0.8))),
            _ => new StartMapping(),
        };
    }

    private void ChangeTheWorld()
    {
        run.IsPlannerStalled = Chance(0.3);
        run.Device<SimulatedHusky>().IsStopped = Chance(0.06);
        run["lidar"].IsCut = Chance(0.05);
        run["gps"].IsCut = Chance(0.1);
        run.IsWatched = Chance(0.9);
        if (Chance(0.4))
            run.World.Drums.Clear();
        else if (Chance(0.6))
            run.World.Drums.Add((Ahead(), 0.15));
    }
}
