using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>Where a search places the vehicle.</summary>
/// <param name="Fit">Of the scan that was searched with.</param>
/// <param name="Motion">By odometry, since that scan.</param>
/// <param name="WithinMetres">The reach of the search. It is infinite if the rough pose had no part in it.</param>
internal readonly record struct Finding(Fit Fit, Pose2 Motion, double WithinMetres)
{
    /// <summary>Where that leaves the vehicle now.</summary>
    public Pose2 Pose => Fit.Pose.ToParent(Motion);
}
