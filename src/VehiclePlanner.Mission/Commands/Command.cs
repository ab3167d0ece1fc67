namespace VehiclePlanner.Mission;

/// <param name="Id">The sender's name for it. Only a stop may lack one.</param>
/// <param name="Order">What it asks for.</param>
/// <param name="Token">Echoed from a recent state.</param>
/// <param name="Fingerprint">Equal for commands of equal content.</param>
/// <param name="ArrivedAt">In seconds of the monotonic clock.</param>
internal sealed record Command(string? Id, Order Order, string? Token, string Fingerprint, double ArrivedAt)
{
    /// <summary>As it came, for the recording.</summary>
    public byte[] Payload { get; init; } = [];
}

/// <summary>
/// A sign that an operator was watching when <paramref name="Token"/> was issued, and the bulky views that they want.
/// </summary>
internal sealed record Heartbeat(string Token, bool WantsScan = false, bool WantsRoadmap = false)
{
    /// <summary>As it came, for the recording.</summary>
    public byte[] Payload { get; init; } = [];
}
