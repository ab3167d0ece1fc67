namespace VehiclePlanner.Tests;

public sealed class TwinDetectorTests : IDisposable
{
    private const string Verdict = "Another daemon probably has this vehicleId; give each vehicle its own vehicleId";
    private const byte ServerShuttingDown = 0x8B;
    private const byte SessionTakenOver = 0x8E;

    private readonly ScriptedBroker broker = new();
    private readonly TwinDetector detector;

    public TwinDetectorTests() => detector = new TwinDetector(broker.Settings);

    [Fact]
    public async Task ABrokerThatNamesATakeoverIsBelievedAtOnce() =>
        Assert.Contains(Verdict, await LoseSessionAsync(() => broker.CloseNewest(SessionTakenOver)));

    [Fact]
    public async Task AnotherReasonIsNoTakeover() =>
        Assert.Null(await LoseSessionAsync(() => broker.CloseNewest(ServerShuttingDown)));

    [Fact]
    public async Task SilentClosesOfTheDaemonsConnectionAloneAreATwinUntilTheBrokerRestarts()
    {
        for (int session = 0; session < 4; session++)
            Assert.Null(await LoseSessionAsync(() => broker.CloseNewest()));
        Assert.Contains(Verdict, await LoseSessionAsync(() => broker.CloseNewest()));
        Assert.Contains(Verdict, await LoseSessionAsync(() => broker.CloseNewest()));

        Assert.Null(await LoseSessionAsync(broker.CloseAll));
    }

    [Fact]
    public async Task ABrokerOrNetworkThatKeepsDroppingEveryoneIsNoTwin()
    {
        for (int session = 0; session < 20; session++)
            Assert.Null(await LoseSessionAsync(broker.CloseAll));
    }

    public void Dispose()
    {
        detector.Dispose();
        broker.Dispose();
    }

    /// <summary>Connects, has the broker hang up, and returns the diagnosis.</summary>
    private async Task<string> LoseSessionAsync(Action hangUp)
    {
        using BrokerConnection connection = await BrokerConnection.OpenAsync(
            broker.Settings,
            new Caller("daemon"),
            Repository.Cancel
        );
        hangUp();
        await Assert.ThrowsAsync<IOException>(() => connection.PingAsync(Repository.Cancel));
        Assert.True(connection.WasClosedByPeer);
        return await detector.DiagnoseAsync(connection, Repository.Cancel);
    }
}
