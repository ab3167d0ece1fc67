namespace VehiclePlanner.Hil;

/// <summary>For tests that keep a vehicle's real time limits, which other tests' load would trip.</summary>
[CollectionDefinition(nameof(Alone), DisableParallelization = true)]
public sealed class Alone;
