using System.Collections.Concurrent;
using VehiclePlanner.Link;
using VehiclePlanner.Mission;

namespace VehiclePlanner.Hil;

public sealed class PoorLinkTests
{
    private const string Id = "slow";

    [Fact]
    public async Task AMapThatTakesLongerThanAPingMayStillArrives()
    {
        ConcurrentQueue<Delivery> received = await SendSlowlyAsync(async vehicle =>
            await vehicle.PublishAsync(Topic.Map, Id, new byte[300_000], Repository.Cancel)
        );
        Assert.Equal(300_000, received.First().Payload.Length);
    }

    [Fact]
    public async Task ASlowSubscriberMissesScansButNoReply()
    {
        ConcurrentQueue<Delivery> received = await SendSlowlyAsync(async vehicle =>
        {
            for (int scan = 0; scan < 1000; scan++)
                await vehicle.PublishAsync(Topic.Scan, Id, new byte[1000], Repository.Cancel);
        });
        Assert.InRange(received.Count, 2, 600);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task ASlowSubscriberGetsTheNewestStateBeforeAnAcceptanceButNotBeforeARefusal(bool isAccepted)
    {
        byte[] reply = ReportWriter.Reply(new("c1", isAccepted ? null : new(RefusalReason.Busy, "\"accepted\":true")));
        ConcurrentQueue<Delivery> received = await SendSlowlyAsync(
            async vehicle =>
            {
                await vehicle.PublishAsync(Topic.Map, Id, new byte[200_000], Repository.Cancel);
                for (int backlog = 0; backlog < 20; backlog++)
                    await vehicle.PublishAsync(Topic.Path, Id, [0], Repository.Cancel);
                await vehicle.PublishAsync(Topic.State, Id, [1], Repository.Cancel);
                await vehicle.PublishAsync(Topic.State, Id, [2], Repository.Cancel);
            },
            reply
        );
        byte[] newestState = [2];
        byte[][] expected = isAccepted ? [newestState, reply] : [reply];
        Assert.Equal(expected, received.Skip(21).Select(one => one.Payload));
    }

    [Fact]
    public async Task AFloodOfAcceptedCommandsQueuesNoStatesAndEachReplyStillFollowsItsEffect()
    {
        const int commands = 400;
        byte[] acceptance = ReportWriter.Reply(new("c1", Refusal: null));
        ConcurrentQueue<Delivery> received = await SendSlowlyAsync(
            async vehicle =>
            {
                await vehicle.PublishAsync(Topic.Map, Id, new byte[200_000], Repository.Cancel);
                for (int command = 1; command <= commands; command++)
                {
                    await vehicle.PublishAsync(Topic.State, Id, BitConverter.GetBytes(command), Repository.Cancel);
                    if (command < commands)
                        await vehicle.PublishAsync(Topic.Reply, Id, acceptance, Repository.Cancel);
                }
            },
            acceptance,
            replies: commands
        );

        int newestState = 0;
        int replies = 0;
        foreach (Delivery delivery in received.Skip(1))
        {
            if (Topic.State.Matches(delivery.Topic))
                newestState = BitConverter.ToInt32(delivery.Payload);
            else
                replies++;
            Assert.True(newestState >= replies);
        }

        Assert.InRange(received.Count(one => Topic.State.Matches(one.Topic)), 1, commands / 4);
    }

    [Fact]
    public async Task AMapTooLargeForTheBrokerIsNamedAndCostsNoConnection()
    {
        using var bench = new Bench();
        var noise = new Random(1);
        bench.Scratch.WriteMap("yard", Yard.Width, Yard.Height, (x, y) =>
            Yard.IsSolid(x, y) || (x > 5 && noise.Next(2) == 0)
        );
        Child broker = bench.Own(
            Child.Mosquitto(
                bench.Scratch.Write(
                    "small.conf",
                    $"listener {bench.BrokerPort} 127.0.0.1\nallow_anonymous true\nmax_packet_size 4000\n"
                )
            )
        );
        Observer station = await bench.ObserveAsync();
        bench.StartDaemon();
        await bench.Daemon.LoggedAsync("The map is not sent");
        await station.OrderAsync("pause");
        Assert.DoesNotContain("oversize", broker.Error);
    }

    /// <summary>What a subscriber at 40 kB a second gets, up to a reply that is sent last.</summary>
    private static async Task<ConcurrentQueue<Delivery>> SendSlowlyAsync(
        Func<BrokerConnection, Task> send,
        byte[] reply = null,
        int replies = 1
    )
    {
        var settings = new LinkSettings { Port = FreePorts.Take() };
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync(settings, Id, () => 0, _ => { });
        using var network = new Relay(settings.Port) { BytesPerSecond = 40_000 };
        var insider = new Caller("vehicle") { EmbeddedBroker = broker };
        using BrokerConnection vehicle = await BrokerConnection.OpenAsync(settings, insider, Repository.Cancel);
        LinkSettings slow = settings with { Port = network.Port };
        using BrokerConnection station = await BrokerConnection.OpenAsync(
            slow,
            new Caller("station"),
            Repository.Cancel
        );
        ConcurrentQueue<Delivery> received = [];
        await station.SubscribeAsync(["#"], received.Enqueue, Repository.Cancel);
        Task watching = station.WatchAsync(Repository.Cancel);
        await send(vehicle);
        await vehicle.PublishAsync(Topic.Reply, Id, reply ?? [], Repository.Cancel);
        await Eventually.GetAsync(
            () => watching.IsCompleted || received.Count(one => one.Topic == Topic.Reply.Of(Id)) >= replies,
            () => $"{received.Count} came."
        );
        Assert.Null(watching.Exception);
        return received;
    }
}
