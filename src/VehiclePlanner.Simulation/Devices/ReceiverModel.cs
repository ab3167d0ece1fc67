namespace VehiclePlanner.Simulation;

/// <summary>What the simulated receiver is like. By default it is an RTK receiver with two antennas.</summary>
/// <param name="Quality">As in GGA; 0 is no fix.</param>
/// <param name="Sigma">The noise along each axis, in metres.</param>
/// <param name="HasHeading">Whether it sends HDT.</param>
/// <param name="DriftSeconds">About how long an error lasts. With zero, each fix has a fresh one.</param>
internal sealed record ReceiverModel(
    int Quality = 4,
    double Sigma = 0.015,
    bool HasHeading = true,
    double DriftSeconds = 0
);
