namespace VehiclePlanner.Localization;

/// <summary>What <see cref="ScanFilter"/> makes of a beam.</summary>
internal enum BeamKind : byte
{
    /// <summary>Its reading stands, whether or not it is an echo.</summary>
    Plain,

    /// <summary>It points at the vehicle's own fittings.</summary>
    Masked,

    /// <summary>A lone echo that has not been seen there before, as from a drop or dust.</summary>
    Stray,

    /// <summary>The vehicle is tilted, and the beam seems to end on the ground.</summary>
    Ground,
}
