namespace VehiclePlanner.Link;

/// <summary>Keeps a connection to the broker, by opening a new one whenever the last has failed.</summary>
internal static class Reconnection
{
    private const double MinBackOffSeconds = 0.1;
    private const double MaxBackOffSeconds = 1;

    /// <summary>
    /// Only a session this long resets the back-off. A broker may let a client in and only then refuse it, time after
    /// time.
    /// </summary>
    private static readonly TimeSpan StableSession = TimeSpan.FromSeconds(3);

    /// <summary>Runs <paramref name="session"/> on one connection after another, until cancelled.</summary>
    /// <param name="open">Connects.</param>
    /// <param name="session">Uses the connection. It is cancelled when the broker is lost.</param>
    /// <param name="report">Told why the link is down, or null when it is up.</param>
    /// <param name="stop">Ends the loop.</param>
    /// <param name="twins">For the daemon, whose client id another daemon may have too.</param>
    public static async Task KeepAsync(
        Func<CancellationToken, Task<BrokerConnection>> open,
        Func<BrokerConnection, CancellationToken, Task> session,
        Action<string?> report,
        CancellationToken stop,
        TwinDetector? twins = null
    )
    {
        double backOffSeconds = MinBackOffSeconds;
        while (!stop.IsCancellationRequested)
        {
            try
            {
                using BrokerConnection connection = await open(stop);
                report(null);
                long openedAt = TimeProvider.System.GetTimestamp();
                Task outcome = await RunSessionAsync(connection, session, twins, stop);
                if (TimeProvider.System.GetElapsedTime(openedAt) > StableSession)
                    backOffSeconds = MinBackOffSeconds;

                string? twinTrouble = null;
                if (twins is not null && outcome.Exception?.InnerException is IOException)
                    twinTrouble = await twins.DiagnoseAsync(connection, stop);
                if (twinTrouble is not null)
                    report(twinTrouble);
                else
                    await outcome;
            }
            catch (Exception error) when (error is IOException or OperationCanceledException)
            {
                if (!stop.IsCancellationRequested)
                    report(error.Message);
            }

            await Task.Delay(TimeSpan.FromSeconds(backOffSeconds), stop)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            backOffSeconds = Math.Min(2 * backOffSeconds, MaxBackOffSeconds);
        }
    }

    /// <summary>Runs the session beside a watch on the broker, until either ends.</summary>
    /// <returns>Whichever ended first, which holds the cause.</returns>
    private static async Task<Task> RunSessionAsync(
        BrokerConnection connection,
        Func<BrokerConnection, CancellationToken, Task> session,
        TwinDetector? twins,
        CancellationToken stop
    )
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        Task serving = session(connection, ending.Token);
        Task watchingBroker = connection.WatchAsync(ending.Token);
        Task watchingTwins = twins?.WatchSessionAsync(ending.Token) ?? Task.CompletedTask;

        Task first = await Task.WhenAny(serving, watchingBroker);
        await ending.CancelAsync();
        await Task.WhenAll(serving, watchingBroker, watchingTwins)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return first;
    }
}
