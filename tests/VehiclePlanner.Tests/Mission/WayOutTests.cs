namespace VehiclePlanner.Tests;

/// <summary>Jogs on forbidden ground, and beside it. The vehicle starts at (8, 10) in an empty field.</summary>
public sealed class WayOutTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Fact]
    public void TheWayOutDoesNotCrossAnotherKeepOutZone()
    {
        Zone between = Zones.KeepOut(11, 0, 13, 20);
        using SimulatedRun run = Park(yaw: 0);
        run.Send(Zones.Set(Zones.KeepIn(16, 0, 24, 20), between));
        Zones.Watch(run, between);
        Assert.False(Zones.JogUntil(run, new(0.5, 0), () => false));
        Assert.InRange(run.World.Pose.X, 9.5, 11);
        Assert.Contains("keep-out zone 'KeepOut 11 0'", run.Last<Reply>().Refusal.Message);
        Assert.True(Zones.JogUntil(run, new(0, 0.8), () => run.World.Pose.Yaw > 1.5));
    }

    [Fact]
    public void ABodyThatIsOverOneZonesEdgeDoesNotEnterAnother()
    {
        Zone ahead = Zones.KeepOut(8.7, 0, 13, 20);
        using SimulatedRun run = Park(yaw: 0);
        run.Send(Zones.Set(Zones.KeepOut(5, 0, 7.95, 20), ahead));
        Zones.Watch(run, ahead);
        Assert.False(Zones.JogUntil(run, new(0.1, 0), () => false));
    }

    [Fact]
    public void AShallowAngleDoesNotLeadEverDeeper()
    {
        using SimulatedRun run = Park(yaw: 0.12);
        run.Send(Zones.Set(Zones.KeepOut(-20, 9, 60, 40)));
        Assert.False(Zones.JogUntil(run, new(0.5, 0), () => run.World.Pose.Y > 10.2));

        Assert.True(Zones.JogUntil(run, new(0, -0.8), () => run.World.Pose.Yaw < -1));
        Assert.True(Zones.JogUntil(run, new(0.5, 0), () => run.World.Pose.Y < 8.5));
    }

    [Fact]
    public void WithNoAllowedGroundItCanOnlyTurn()
    {
        using SimulatedRun run = Park(yaw: 0);
        Assert.Null(run.Send(Zones.Set(Zones.KeepIn(6, 6, 12, 12), Zones.KeepOut(0, 0, 20, 20))));
        Assert.Equal(RefusalReason.NotReady, run.Send(new Jog(new(0.3, 0))));
        Assert.Null(run.Send(new Jog(new(0, 0.5))));
    }

    [Theory]
    [InlineData(8.45, false)]
    [InlineData(10, true)]
    public void WithoutAHeadingATurnNeedsRoomAllRound(double edge, bool mayTurn)
    {
        using SimulatedRun run = Park(yaw: 1.57, "simulation:gps:heading=false gps:mount:x=0 gps:mount:y=0");
        Assert.False(run.Perception.Pose.Value.HasYaw);
        run.Send(Zones.Set(Zones.KeepOut(edge, 0, 13, 20)));
        Assert.Equal(mayTurn, run.Send(new Jog(new(0, 0.5))) is null);
    }

    public void Dispose() => scratch.Dispose();

    private SimulatedRun Park(double yaw, string settings = "") =>
        new(
            $"{SimulatedRun.Unaided} simulation:start:x=8 simulation:start:y=10 simulation:start:yaw={yaw} {settings}",
            map: scratch.WriteMap("field", 24, 20, (_, _) => false)
        );
}
