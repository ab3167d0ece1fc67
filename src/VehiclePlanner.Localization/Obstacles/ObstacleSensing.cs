namespace VehiclePlanner.Localization;

/// <summary>Whether echoes can be placed as obstacles, and if not, why.</summary>
internal enum ObstacleSensing
{
    Working,
    NoPose,
    NoHeading,
    PoseTooCoarse,

    /// <summary>The layer has no room for more cells.</summary>
    Full,
}
