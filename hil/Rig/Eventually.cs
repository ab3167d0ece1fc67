namespace VehiclePlanner.Hil;

/// <summary>
/// Polls for something that stays true once it is, such as a line in a log. What is true only briefly must be looked
/// for in a history, as <see cref="Observer"/> does.
/// </summary>
internal static class Eventually
{
    /// <summary>This only ends a test that would hang; it measures nothing.</summary>
    public const int PatienceSeconds = 90;

    private const int PollMilliseconds = 10;

    /// <summary>Polls until there is a result, which is anything but null and false.</summary>
    public static async Task<T> GetAsync<T>(Func<T> attempt, Func<string> complaint, int seconds = PatienceSeconds)
    {
        long end = Environment.TickCount64 + 1000L * seconds;
        while (true)
        {
            // Read first, so that there is always one more attempt after a stall.
            bool isLastAttempt = Environment.TickCount64 >= end;
            T result = attempt();
            if (result is not (null or false))
                return result;
            if (isLastAttempt)
                throw new TimeoutException(complaint());
            await Task.Delay(PollMilliseconds, Repository.Cancel);
        }
    }

    /// <summary>Waits until a process has written some text to its standard error.</summary>
    public static Task LoggedAsync(this Child child, string text) =>
        GetAsync(() => child.Error.Contains(text), () => $"'{text}' was not logged:\n{child.Error}");
}
