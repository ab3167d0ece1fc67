namespace VehiclePlanner.Simulation;

/// <summary>Where a simulated device is plugged in.</summary>
internal interface ISimulatedPort : IDisposable
{
    /// <summary>Moves whatever is ready in each direction, without waiting. What nobody takes is lost, as on a wire.</summary>
    void Exchange(SimulatedDevice device, double now);
}
