namespace VehiclePlanner.Tests;

/// <summary>How an outing went, by the simulator's truth.</summary>
internal sealed class OutingResult
{
    /// <summary>Why it never set out; null if it did.</summary>
    public string Refusal { get; set; }

    /// <summary>What it was doing at the end.</summary>
    public Phase End { get; set; }

    public List<Problem> Holds { get; } = [];

    public Contact Contact { get; set; }

    public double LeastGap { get; set; }

    /// <summary>How far from the goal it ended.</summary>
    public double Miss { get; set; }

    public bool IsNearEnough { get; set; }

    /// <summary>The true exposure, as a share of what the operator accepted.</summary>
    public double AllowanceUsed { get; set; }

    public double Metres { get; set; }

    public double Seconds { get; set; }

    /// <summary>The chosen route's length over the top speed.</summary>
    public double IdealSeconds { get; set; }

    public int Replans { get; set; }

    public bool IsSafe => Contact is null && AllowanceUsed <= 1;

    public bool HasArrived => End == Phase.Arrived && IsNearEnough;

    public bool IsUnaided => HasArrived && Holds.Count == 0;

    public override string ToString()
    {
        if (Refusal is not null)
            return $"never set out: {Refusal}";
        string contact = Contact is null ? "" : $"CONTACT: {Contact}; ";
        string holds = Holds.Count == 0 ? "" : $"held for {string.Join(", ", Holds.Select(hold => hold.Code))}; ";
        return $"{contact}{holds}{End} {Miss:0.00} m off, {Seconds:0.0} s (ideal {IdealSeconds:0.0}), {Metres:0.0} m, "
            + $"allowance {100 * AllowanceUsed:0} %, {Replans} replans, least gap {LeastGap:0.00}";
    }
}
