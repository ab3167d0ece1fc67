namespace VehiclePlanner.Link;

internal static class Reconnection
{
    private static readonly TimeSpan SoundSession = TimeSpan.FromSeconds(3);

    /// <summary>Runs <paramref name="session"/> on one connection after another, until cancelled.</summary>
    /// <param name="open">Connects.</param>
    /// <param name="session">Uses the connection. It is cancelled when the broker is lost.</param>
    /// <param name="report">Told why the link is down, or null when it is up.</param>
    /// <param name="stop">Ends the loop.</param>
    public static async Task KeepAsync(
        Func<CancellationToken, Task<BrokerConnection>> open,
        Func<BrokerConnection, CancellationToken, Task> session,
        Action<string?> report,
        CancellationToken stop
    )
    {
        for (double backOff = 0.1; !stop.IsCancellationRequested; backOff = Math.Min(2 * backOff, 1))
        {
            using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
            try
            {
                using BrokerConnection connection = await open(stop);
                report(null);
                long openedAt = TimeProvider.System.GetTimestamp();
                Task[] both = [session(connection, ending.Token), connection.WatchAsync(ending.Token)];
                Task first = await Task.WhenAny(both);
                await ending.CancelAsync();
                await Task.WhenAll(both).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

                // A broker may let a client in and only then refuse it, time after time.
                backOff = TimeProvider.System.GetElapsedTime(openedAt) > SoundSession ? 0.1 : backOff;
                await first;
            }
            catch (Exception error) when (error is IOException or OperationCanceledException)
            {
                if (!stop.IsCancellationRequested)
                    report(error.Message);
            }

            await Task.Delay(TimeSpan.FromSeconds(backOff), stop)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
