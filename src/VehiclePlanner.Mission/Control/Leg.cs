namespace VehiclePlanner.Mission;

/// <summary>A stretch of a path between two stops, which is driven in one gear.</summary>
/// <param name="From">How far along the path it begins.</param>
/// <param name="To">And ends.</param>
internal readonly record struct Leg(double From, double To)
{
    public bool IsReverse { get; init; }

    /// <summary>Whether the vehicle must point along it before it moves off.</summary>
    public bool BeginsLinedUp { get; init; }

    /// <summary>Whether it ends in a manoeuvre, whose next move has room only from the very place.</summary>
    public bool EndsExactly { get; init; }
}
