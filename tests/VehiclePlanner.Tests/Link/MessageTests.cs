namespace VehiclePlanner.Tests;

public sealed class MessageTests
{
    [Theory]
    [InlineData("", null, "nothing in it")]
    [InlineData("{\"id\": \"a\", ", null, "not valid JSON")]
    [InlineData("[1]", null, "must be a section")]
    [InlineData("{\"type\": \"resume\"}", null, "'id' is missing")]
    [InlineData("{\"id\": \"a\", \"type\": \"fly\"}", "a", "must be one of setGoal, select")]
    [InlineData("{\"id\": \"a\", \"type\": \"setGoal\", \"goal\": {\"x\": 1}}", "a", "'goal.y' is missing")]
    [InlineData(
        "{\"id\": \"a\", \"type\": \"setGoal\", \"goal\": {\"x\": 1e999, \"y\": 1}}",
        "a",
        "'goal.x' must be a number"
    )]
    [InlineData(
        "{\"id\": \"a\", \"type\": \"setGoal\", \"goal\": {\"x\": 1, \"y\": 1}, \"exposureLimt\": 1}",
        "a",
        "Did you mean 'exposureLimit'?"
    )]
    [InlineData(
        "{\"id\": \"a\", \"type\": \"select\", \"planId\": \"p\", \"option\": -1}",
        "a",
        "'option' must be a whole number"
    )]
    [InlineData(
        "{\"id\": \"a\", \"type\": \"setThreats\", \"threats\": [{\"x\": 1, \"y\": 1, \"severity\": -1}]}",
        "a",
        "'threats[0].severity' must be"
    )]
    [InlineData("{\"id\": \"a\", \"type\": \"setThreats\", \"threats\": [{}, {}, {}]}", "a", "the limit is 2")]
    public void AMalformedCommandIsRefusedWithItsCause(string payload, string id, string cause)
    {
        (Command command, Reply reply) = Read(payload);
        Assert.Equal((null, id, RefusalReason.BadCommand), (command, reply.Id, reply.Refusal.Reason));
        Assert.Contains(cause, reply.Refusal.Message);
    }

    [Fact]
    public void AStopNeedsNothingButItsTypeUnlessItIsRetained()
    {
        const string pause = "{\"type\": \"pause\", \"token\": [], \"why\": 1}";
        Assert.Equal(new Stop(ForgetsGoal: false), Read(pause).Command.Order);
        Assert.Equal(RefusalReason.Retained, Read(pause, isRetained: true).Refusal.Refusal.Reason);
    }

    [Fact]
    public void ContentIsTheSameWhateverItsSpacingAndOrder()
    {
        string Fingerprint(string members) =>
            Read($"{{\"id\": \"a\", \"type\": \"setPose\", {members}}}").Command.Fingerprint;
        Assert.Equal(Fingerprint("\"x\":1,\"y\":2,\"yaw\":0"), Fingerprint("\"yaw\": 0, \"y\": 2, \"x\": 1"));
        Assert.NotEqual(Fingerprint("\"x\":1,\"y\":2,\"yaw\":0"), Fingerprint("\"x\":2,\"y\":1,\"yaw\":0"));
    }

    [Fact]
    public void TheOutboxKeepsOnlyTheNewestStateAheadOfRepliesAndResendsWhatIsRetained()
    {
        var outbox = new Outbox();
        IEnumerable<byte> Drain()
        {
            while (outbox.TryTake() is { } message)
                yield return message.Payload()[0];
        }

        outbox.Post(Topic.Path, () => [1]);
        outbox.Post(Topic.State, () => [2]);
        outbox.Post(Topic.Reply, () => [3]);
        outbox.Post(Topic.State, () => [4]);
        Assert.Equal([1, 4, 3], Drain().ToArray());
        outbox.Post(Topic.Scan, () => [5]);
        outbox.Restart();
        Assert.Equal([1], Drain().ToArray());
    }

    private static (Command Command, Reply Refusal) Read(string payload, bool isRetained = false) =>
        CommandReader.Read(Encoding.UTF8.GetBytes(payload), isRetained, 2, 0);
}
