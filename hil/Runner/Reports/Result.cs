namespace VehiclePlanner.Hil;

/// <summary>A line in the account of a run.</summary>
internal readonly record struct RunEvent(double Time, string Text);

/// <summary>How one scenario went.</summary>
internal sealed record Result(string Name, string Title)
{
    private static readonly string[] Verdicts = ["passed", "failed", "skipped"];

    public CheckFailedException? Failure { get; init; }

    /// <summary>Why it was not run; null if it was.</summary>
    public string? Skipped { get; init; }

    /// <summary>On the clock of the events and moments.</summary>
    public double Began { get; init; }

    public double Seconds { get; init; }

    public RunEvent[] Events { get; init; } = [];

    public Moment[] Moments { get; init; } = [];

    public Usage[] Usages { get; init; } = [];

    /// <summary>From request to front, for each plan.</summary>
    public double[] PlanningMs { get; init; } = [];

    /// <summary>The daemon's.</summary>
    public string Log { get; init; } = "";

    public string Verdict
    {
        get
        {
            if (Skipped is not null)
                return "skipped";
            return Failure is null ? "passed" : "failed";
        }
    }

    public string Remark
    {
        get
        {
            if (Skipped is not null)
                return Skipped;
            return Failure is null ? "" : $"{Failure.Check}: {Failure.Message}";
        }
    }

    public static string Tally(IReadOnlyCollection<Result> results)
    {
        string CountOf(string verdict) => $"{results.Count(result => result.Verdict == verdict)} {verdict}";
        return string.Join(", ", Verdicts.Select(CountOf));
    }
}
