namespace VehiclePlanner.Simulation;

/// <summary>Where a simulated device is plugged in.</summary>
internal interface ISimulatedPort : IDisposable
{
    /// <summary>Moves what is ready each way, without waiting. What nobody takes is lost, as on a wire.</summary>
    void Exchange(SimulatedDevice device, double now);
}
