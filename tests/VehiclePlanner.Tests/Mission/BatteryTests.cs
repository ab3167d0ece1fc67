namespace VehiclePlanner.Tests;

public sealed class BatteryTests
{
    [Fact]
    public void ADipOfTheGaugeOnlyWarns()
    {
        using var run = new SimulatedRun(SimulatedRun.Driving);
        run.SetOut();
        run.Device<SimulatedHusky>().Charge = 0.1;
        run.Run(3);
        Assert.Equal(Mode.Executing, run.State.Mode);
        Assert.Contains("batteryLow", run.Problems);
        run.Device<SimulatedHusky>().Charge = 0.5;
        Assert.Equal(Mode.Arrived, run.Finish());
    }

    [Fact]
    public void AFlatBatteryEndsTheMissionButTheVehicleCanBeJoggedHome()
    {
        using var run = new SimulatedRun(SimulatedRun.Driving);
        run.SetOut();
        run.Device<SimulatedHusky>().Charge = 0.1;
        Assert.Equal((Mode.Holding, "batteryFlat"), (run.Finish(7), run.State.Hold?.Code));
        Assert.Equal(RefusalReason.NotReady, run.Send(new Resume()));

        double yaw = run.World.Pose.Yaw;
        for (int presses = 0; presses < 25; presses++)
            Assert.Null(run.Send(new Jog(new(0.2, 0.3))));
        Assert.InRange(run.World.Pose.Yaw - yaw, 0.1, 0.4);
    }

    [Theory]
    [InlineData(25, true)]
    [InlineData(20.5, false)]
    public void TheLimitsCanBeSetForABatteryThatTheGaugeDoesNotKnow(double volts, bool arrives)
    {
        const string leadAcid = "safety:battery:minCharge=0 safety:battery:minVolts=21 safety:battery:voltsSeconds=4";
        using var run = new SimulatedRun($"{SimulatedRun.Driving} {leadAcid}");
        run.SetOut();
        run.Device<SimulatedHusky>().Charge = 0.05;
        run.Device<SimulatedHusky>().Volts = volts;
        run.Run(3.9);
        Assert.Equal(Mode.Executing, run.State.Mode);
        Assert.Equal(arrives ? Mode.Arrived : Mode.Holding, run.Finish());
    }
}
