namespace VehiclePlanner.Tests;

public sealed class FloodTests
{
    private const string Goal = """{ "id": "g", "type": "setGoal", "goal": { "x": 1, "y": 1 } }""";
    private const string Pause = """{ "id": "p", "type": "PAUSE" }""";

    private readonly MissionInbox inbox = new(() => { });
    private readonly List<Order> carriedOut = [];
    private readonly CommandGate gate;

    public FloodTests() => gate = new(inbox, 10);

    [Fact]
    public void AFloodReachesTheLoopAtABoundedRateAndAStopAlwaysDoes()
    {
        int answered = 0;
        for (int sent = 0; sent < 50_000; sent++)
        {
            if (Send(Goal, sent / 50_000.0) is not null)
                answered++;
        }

        Assert.InRange(carriedOut.Count, 200, 300);
        Assert.InRange(answered, 1000, 1020);

        // These use up what the rate has left, so that the stop comes when a goal no longer gets through.
        Send(Goal, 1);
        Send(Goal, 1);
        int carriedOutBefore = carriedOut.Count;
        Send(Goal, 1);
        Assert.Equal(carriedOutBefore, carriedOut.Count);
        Assert.Null(Send(Pause, 1));
        Assert.Equal(new Stop(ForgetsGoal: false), carriedOut[^1]);
    }

    [Fact]
    public void AFloodOfStopsIsCarriedOutOnceAndACancelStillCounts()
    {
        for (int sent = 0; sent < 50_000; sent++)
            Send(Pause, 0);
        Send("""{ "type": "cancel" }""", 0);
        Assert.Equal((201, new Stop(ForgetsGoal: true)), (carriedOut.Count, carriedOut[^1]));
    }

    [Fact]
    public void StateAndTheReplyToAStopOvertakeABacklogOfRefusals()
    {
        var outbox = new Outbox();
        for (int refusal = 0; refusal < 500; refusal++)
            outbox.Post(Topic.Reply, () => [0]);
        outbox.Post(Topic.State, () => [1], hasPriority: true);
        outbox.Post(Topic.Reply, () => [2], hasPriority: true);
        Assert.Equal([1, 2, 0], TakeMarks(outbox).Take(3));
    }

    [Fact]
    public void TheReplyToAStopFollowsItsStateWhereverTheBacklogBegins()
    {
        foreach (int before in Enumerable.Range(0, 40))
        {
            foreach (int between in Enumerable.Range(0, 40))
            {
                var outbox = new Outbox();
                for (int refusal = 0; refusal < before; refusal++)
                    outbox.Post(Topic.Reply, () => [0]);
                outbox.Post(Topic.State, () => [1], hasPriority: true);
                for (int refusal = 0; refusal < between; refusal++)
                    outbox.Post(Topic.Reply, () => [0]);
                outbox.Post(Topic.Reply, () => [2], hasPriority: true);
                Assert.Equal([1, 2], TakeMarks(outbox).Where(mark => mark > 0));
            }
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4096)]
    public async Task APacketIsRefusedByItsHeaderAlone(int readSize)
    {
        // A ping; 200 bytes that look like huge lengths; then a header that claims 256 MB.
        byte[] fine = [0xC0, 0, 0x30, 0xC8, 0x01, .. Enumerable.Repeat((byte)0xFF, 200)];
        byte[] buffer = new byte[readSize];
        async Task<PacketChannel> ReadAsync(byte[] bytes)
        {
            var channel = new PacketChannel(new MemoryStream(bytes), LinkLimits.PacketBytes);
            while (await channel.ReadAsync(buffer, 0, readSize, Repository.Cancel) > 0)
                Assert.Null(channel.Violation);
            return channel;
        }

        (await ReadAsync([.. fine, .. fine])).Dispose();
        IOException refusal = await Assert.ThrowsAsync<IOException>(() =>
            ReadAsync([.. fine, 0x10, 0xFF, 0xFF, 0xFF, 0x7F])
        );
        Assert.Contains("2 MB", refusal.Message);
    }

    [Fact]
    public void AStopsReplyOutlastsAFullBacklogOfRefusals()
    {
        var outbox = new Outbox();
        for (int refusal = 0; refusal < Topic.Reply.MaxWaiting; refusal++)
            outbox.Post(Topic.Reply, () => [0]);
        outbox.Post(Topic.Reply, () => [1], hasPriority: true);
        outbox.Post(Topic.Reply, () => [0]);
        Assert.Equal(1, TakeMarks(outbox)[0]);
    }

    /// <summary>Empties an outbox, and returns the first byte of each payload.</summary>
    private static List<int> TakeMarks(Outbox outbox)
    {
        List<int> marks = [];
        while (outbox.TryTake() is { } message)
            marks.Add(message.Payload()[0]);
        return marks;
    }

    private Reply Send(string payload, double now)
    {
        Reply reply = gate.Take(new Delivery("command", Encoding.UTF8.GetBytes(payload), IsRetained: false), now);
        carriedOut.AddRange(inbox.TakeAll().Cast<Command>().Select(command => command.Order));
        return reply;
    }
}
