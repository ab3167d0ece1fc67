namespace VehiclePlanner.Link;

/// <summary>
/// Recognizes a twin: another daemon with this vehicleId, and so with this MQTT client id. A broker allows one
/// connection for each client id, so twins throw each other off in turn.
/// </summary>
/// <remarks>
/// Some brokers give the reason. Mosquitto 2.0.11 only closes the socket, just as it does when it stops. So when
/// session after session is closed, a control connection is opened under a client id of its own. A restart or a
/// failing network ends that one too. If it survives while the daemon's is closed again and again, the id is the cause.
/// </remarks>
internal sealed class TwinDetector(LinkSettings settings) : IDisposable
{
    public const string Remedy = "give each vehicle its own vehicleId, or stop the other daemon";

    private const int ClosesBeforeControl = 2;
    private const int ClosesBeforeVerdict = ClosesBeforeControl + 3;

    /// <summary>A twin is back within about a second, so a session this long has none.</summary>
    private static readonly TimeSpan UndisturbedSession = TimeSpan.FromSeconds(10);

    private BrokerConnection? control;
    private int closesInARow;

    /// <summary>Runs beside a session, and drops any suspicion if the session lasts.</summary>
    public async Task WatchSessionAsync(CancellationToken sessionEnded)
    {
        await Task.Delay(UndisturbedSession, sessionEnded);
        Reset();
    }

    /// <summary>The trouble to report if a twin is the likely reason why a connection was lost; else null.</summary>
    public async Task<string?> DiagnoseAsync(BrokerConnection lost, CancellationToken cancel)
    {
        if (lost.WasTakenOver)
            return Describe("it gave this daemon's client id to another connection");
        if (!lost.WasClosedByPeer)
        {
            Reset();
            return null;
        }

        closesInARow++;
        try
        {
            if (closesInARow == ClosesBeforeControl)
                control = await BrokerConnection.OpenAsync(settings, Caller.Named("twin-check"), cancel);
            if (closesInARow < ClosesBeforeVerdict || control is null)
                return null;
            await control.PingAsync(cancel);
            return Describe("it keeps closing this daemon's connection, though it leaves another open");
        }
        catch (IOException)
        {
            // The control connection failed too, so the fault is the broker's or the network's.
            Reset();
            return null;
        }
    }

    public void Dispose() => Reset();

    private string Describe(string evidence) =>
        BrokerConnection.DescribeFailure(settings, $"{evidence}. Another daemon probably has this vehicleId; {Remedy}");

    private void Reset()
    {
        closesInARow = 0;
        control?.Dispose();
        control = null;
    }
}
