namespace VehiclePlanner.Hil;

internal static class Eventually
{
    /// <summary>Polls until there is a result. The time limit only ends a test that would hang; it measures nothing.</summary>
    public static async Task<T> GetAsync<T>(Func<T> attempt, Func<string> complaint, int seconds = 40)
    {
        for (
            long end = Environment.TickCount64 + 1000 * seconds;
            Environment.TickCount64 < end;
            await Task.Delay(10, Repository.Cancel)
        )
        {
            if (attempt() is { } result and not false)
                return result;
        }

        throw new TimeoutException(complaint());
    }
}
