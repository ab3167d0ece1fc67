namespace VehiclePlanner;

/// <summary>What a service has to show for itself.</summary>
internal interface ISupervised
{
    /// <summary>The line for <c>systemctl status</c>.</summary>
    string Status { get; }

    /// <summary>The name of a loop that has stopped advancing; null if all do.</summary>
    Task<string?> FindStalledAsync(CancellationToken cancel);
}
