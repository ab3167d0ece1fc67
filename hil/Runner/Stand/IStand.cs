using VehiclePlanner.Simulation;

namespace VehiclePlanner.Hil;

internal enum LinkState
{
    Up,
    Killed,
    BlackHoled,
}

/// <summary>
/// What a scenario runs on. <see cref="TestStand"/> has real processes and real time; the tests also have a stand on a
/// simulated clock.
/// </summary>
internal interface IStand
{
    /// <summary>How often a run looks at the vehicle.</summary>
    const double TickSeconds = 0.04;

    RigFile Rig { get; }

    /// <summary>In seconds since the stand was made.</summary>
    double Now { get; }

    /// <summary>What the operator has heard from the vehicle.</summary>
    MessageLog Messages { get; }

    IDaemon Daemon { get; }

    /// <summary>Lets <see cref="TickSeconds"/> pass.</summary>
    Task TickAsync(CancellationToken stop);

    /// <summary>Runs an action between two of the simulator's steps. The cables go by their devices' names.</summary>
    Task<T> InWorldAsync<T>(Func<World, Dictionary<string, Cable>, T> action);

    Task PublishCommandAsync(string payload, bool isRetained);

    /// <summary>Ends when the last of the <see cref="Flood"/>'s messages is sent.</summary>
    Task FloodAsync(int count, int perSecond, CancellationToken stop);

    void SetLink(LinkState state);

    /// <summary>Stalls until now, as while everything started, have harmed nothing.</summary>
    void ForgetStalls();
}
