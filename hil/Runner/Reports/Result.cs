namespace VehiclePlanner.Hil;

/// <summary>How one scenario went.</summary>
internal sealed record Result(string Name, string Title)
{
    public CheckFailedException? Failure { get; init; }

    /// <summary>Why it was not run; null if it was.</summary>
    public string? Skipped { get; init; }

    /// <summary>On the clock of the events and moments.</summary>
    public double Began { get; init; }

    public double Seconds { get; init; }

    public (double Time, string Text)[] Events { get; init; } = [];

    public Moment[] Moments { get; init; } = [];

    public Usage[] Usages { get; init; } = [];

    /// <summary>From request to front, for each plan.</summary>
    public double[] PlanningMs { get; init; } = [];

    /// <summary>The daemon's.</summary>
    public string Log { get; init; } = "";

    public string Verdict =>
        Skipped is not null ? "skipped"
        : Failure is null ? "passed"
        : "failed";

    public string Remark => Skipped ?? (Failure is null ? "" : $"{Failure.Check}: {Failure.Message}");

    public static string Tally(IReadOnlyCollection<Result> results) =>
        string.Join(
            ", ",
            ((string[])["passed", "failed", "skipped"]).Select(verdict =>
                $"{results.Count(result => result.Verdict == verdict)} {verdict}"
            )
        );
}
