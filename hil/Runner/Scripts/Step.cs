namespace VehiclePlanner.Hil;

/// <summary>One action or check of a script.</summary>
/// <param name="Title">For the report.</param>
/// <param name="RunAsync">Throws <see cref="CheckFailedException"/> if what it expects does not hold.</param>
internal sealed record Step(string Title, Func<Run, Task> RunAsync)
{
    public bool MayMove { get; init; }

    /// <summary>The device that must be simulated for it.</summary>
    public string? TamperedDevice { get; init; }

    public bool EndsDaemon { get; init; }

    /// <summary>An action. Checks look only at what has happened since the latest one began.</summary>
    public static Step Act(string title, Func<Run, Task> action)
    {
        Task ActAsync(Run run)
        {
            run.ActedAt = run.Now;
            return action(run);
        }

        return new Step(title, ActAsync);
    }

    /// <summary>An action that takes no time.</summary>
    public static Step ActAtOnce(string title, Action<Run> action)
    {
        Task ActAsync(Run run)
        {
            action(run);
            return Task.CompletedTask;
        }

        return Act(title, ActAsync);
    }
}
