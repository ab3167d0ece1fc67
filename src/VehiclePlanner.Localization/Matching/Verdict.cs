namespace VehiclePlanner.Localization;

/// <summary>What a matched scan says about the pose.</summary>
internal enum Verdict
{
    Fits,

    /// <summary>The scan shows too little of the map, as on open ground or with something close in front.</summary>
    Inconclusive,

    /// <summary>The scan cannot have been taken from there.</summary>
    Contradicts,
}
