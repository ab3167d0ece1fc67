using MQTTnet;

namespace VehiclePlanner.Tests;

/// <summary>A broker's queue to one subscriber, in which each command gives a state and then a reply.</summary>
public sealed class StateBacklogTests
{
    private readonly StateBacklog backlog = new();
    private readonly Queue<Action> queue = [];
    private readonly List<int> statesReceived = [];
    private int newestState;

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void InAFloodASlowSubscriberKeepsGettingStatesAndEachIsTheNewest(bool areAccepted)
    {
        for (int command = 0; command < 20; command++)
            Command(areAccepted);
        Send(StateBacklog.MaxQueuedMessages);
        statesReceived.Clear();

        for (int round = 0; round < 200; round++)
        {
            for (int command = 0; command < 10; command++)
                Command(areAccepted);
            int before = statesReceived.Count;
            Send(4);
            Assert.All(statesReceived.Skip(before), state => Assert.Equal(newestState, state));
        }

        // About one in sixteen of the 800 messages.
        Assert.InRange(statesReceived.Count, 20, 60);
    }

    [Fact]
    public void AtAnyPaceStatesComeInOrderAndBeforeTheirAcceptances()
    {
        var random = new Random(1);
        for (int round = 0; round < 2000; round++)
        {
            for (int commands = random.Next(12); commands > 0; commands--)
                Command(isAccepted: random.Next(3) > 0);
            Send(random.Next(24));
        }

        Send(queue.Count);
        Command(isAccepted: false);
        Send(queue.Count);
        Assert.Equal(statesReceived.Distinct().Order(), statesReceived);
        Assert.Equal(newestState, statesReceived[^1]);
    }

    [Fact]
    public void ASubscriberThatKeepsUpMissesNothing()
    {
        for (int command = 0; command < 100; command++)
        {
            Command(isAccepted: true);
            Send(2);
        }

        Assert.Equal(Enumerable.Range(1, 100), statesReceived);
    }

    private void Command(bool isAccepted)
    {
        newestState++;
        int effect = newestState;
        var state = new MqttApplicationMessage { PayloadSegment = BitConverter.GetBytes(effect) };
        if (backlog.Admits(state, queue.Count))
            queue.Enqueue(() => Receive(state));
        if (backlog.PlaceBeforeReply(isAccepted, queue.Count) is { } place)
            queue.Enqueue(() => Receive(backlog.Fill(place)));
        queue.Enqueue(() => Assert.True(!isAccepted || statesReceived[^1] >= effect));
    }

    private void Receive(MqttApplicationMessage state)
    {
        if (state is not null)
            statesReceived.Add(BitConverter.ToInt32(state.Payload.FirstSpan));
    }

    private void Send(int count)
    {
        for (int sent = 0; sent < count && queue.TryDequeue(out Action send); sent++)
            send();
    }
}
