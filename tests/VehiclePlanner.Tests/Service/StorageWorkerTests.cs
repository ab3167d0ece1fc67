using System.Collections.Concurrent;

namespace VehiclePlanner.Tests;

public sealed class StorageWorkerTests : IDisposable
{
    private static readonly ThreatSet Threats = new("map", 1, [new Threat("tower", new Point2(1, 2), 3)]);
    private static readonly GeoMap Map = new(new(Grids.Of(1, 1, 0.5, (_, _) => false)), null, IsSaved: true);
    private static readonly Reply ToSetThreats = new("t", null) { Stores = StoredItem.Threats };
    private static readonly Reply ToSaveMap = new("m", null) { Stores = StoredItem.Map };

    private readonly Scratch scratch = new();
    private readonly BlockingCollection<Reply> sent = [];
    private readonly HostWarnings warnings;
    private readonly StateStore store;
    private readonly StorageWorker worker;

    public StorageWorkerTests()
    {
        warnings = new HostWarnings(() => 0, scratch.Folder);
        store = new StateStore(scratch.Folder);
        worker = new StorageWorker(store, 0, warnings, sent.Add) { RetryAfter = TimeSpan.FromMilliseconds(10) };
    }

    private string Warning => warnings.Present.SingleOrDefault(problem => problem.Code == "storageFailed")?.Message;

    [Fact]
    public void AReplyWaitsUntilItsChangeIsStored()
    {
        worker.Note(Threats);
        worker.SendWhenStored(ToSetThreats);
        Assert.Empty(sent);

        Assert.True(worker.StoreAndReply());

        Assert.Equal(ToSetThreats, Assert.Single(sent));
        Assert.Equal(Threats.Threats, store.LoadThreats(Assert.Fail).Threats);
        Assert.Null(Warning);
    }

    [Theory]
    [InlineData("threats.json")]
    [InlineData("map.yaml")]
    public void AChangeThatCannotBeStoredIsRefusedWithTheCause(string file)
    {
        Break(file);

        Reply reply = file == "map.yaml" ? Command(Map, ToSaveMap) : Command(Threats, ToSetThreats);

        AssertNotStored(reply, cause: file);
        Assert.Contains(file, Warning);
    }

    [Fact]
    public void ARepeatIsRefusedUntilTheChangeIsStored()
    {
        Reply repeat = ToSetThreats with { IsToRepeat = true };
        Break("threats.json");
        Command(Threats, ToSetThreats);

        AssertNotStored(Command(null, repeat), cause: "threats.json");
        Mend("threats.json");
        Assert.Equal(repeat, Command(null, repeat));
        Assert.Equal(1, store.LoadThreats(Assert.Fail).Revision);
    }

    [Fact]
    public void ARefusalKeepsItsOwnReason()
    {
        Reply stale = ToSetThreats with { Refusal = new Refusal(RefusalReason.StaleToken, "Stale.") };
        Break("threats.json");
        Command(Threats, ToSetThreats);

        Assert.Equal(stale, Command(null, stale));
    }

    [Fact]
    public void EachItemIsWarnedOfUntilItItselfIsStored()
    {
        Break("threats.json");
        Command(Threats, ToSetThreats);
        Assert.Equal(ToSaveMap, Command(Map, ToSaveMap));
        Assert.Contains("The threats are in force", Warning);

        Break("map.yaml");
        Command(Map, ToSaveMap);
        Assert.Contains("The threats are in force", Warning);
        Assert.Contains("The map is in force", Warning);

        Mend("threats.json");
        worker.StoreAndReply();
        Assert.StartsWith("The map is in force", Warning);
        Mend("map.yaml");
        worker.StoreAndReply();
        Assert.Null(Warning);
    }

    [Fact]
    public async Task AFailedSaveIsTriedAgainUnprompted()
    {
        Break("map.yaml");
        Break("threats.json");
        worker.Note(Map);
        Command(Threats, ToSetThreats);
        Task running = Threads.Start("disk", worker.Run);
        try
        {
            // The command left one signal, which might explain the first item's healing but not the second's.
            Mend("threats.json");
            await WaitUntilAsync(() => Warning.StartsWith("The map", StringComparison.Ordinal));
            Mend("map.yaml");
            await WaitUntilAsync(() => Warning is null);
            Assert.Equal(1, store.LoadThreats(Assert.Fail).Revision);
            Assert.NotNull(store.LoadMap(MapLimits.MapCells, Assert.Fail, mayRepair: false));
        }
        finally
        {
            worker.Finish();
            await running;
        }
    }

    [Fact]
    public void WhenTooManyRepliesWaitTheNextIsRefusedAtOnceAndNothingIsLost()
    {
        for (int revision = 1; revision <= StorageWorker.MaxWaitingReplies + 1; revision++)
        {
            worker.Note(Threats with { Revision = revision });
            worker.SendWhenStored(ToSetThreats);
        }

        AssertNotStored(Assert.Single(sent), cause: "does not keep up");
        Assert.Contains("does not keep up", Warning);

        worker.StoreAndReply();
        Assert.Equal(StorageWorker.MaxWaitingReplies, sent.Count(reply => reply.Refusal is null));
        Assert.Equal(StorageWorker.MaxWaitingReplies + 1, store.LoadThreats(Assert.Fail).Revision);
        Assert.Null(Warning);
    }

    [Fact]
    public void AStopAnswersWhoeverWaitsForADiskThatHangs()
    {
        worker.Note(Threats);
        worker.SendWhenStored(ToSetThreats);

        worker.Finish();
        worker.StopWaiting();
        worker.SendWhenStored(ToSetThreats);

        Assert.Equal(2, sent.Count);
        Assert.All(sent, reply => AssertNotStored(reply, cause: "does not keep up"));
    }

    public void Dispose()
    {
        worker.Dispose();
        sent.Dispose();
        scratch.Dispose();
    }

    private static void AssertNotStored(Reply reply, string cause)
    {
        Assert.Equal(RefusalReason.NotReady, reply.Refusal?.Reason);
        Assert.Contains("in force, but is not stored", reply.Refusal.Message);
        Assert.Contains(cause, reply.Refusal.Message);
    }

    private static async Task WaitUntilAsync(Func<bool> condition)
    {
        for (int polls = 0; polls < 3000 && !condition(); polls++)
            await Task.Delay(10, Repository.Cancel);
        Assert.True(condition());
    }

    /// <summary>A folder in place of a file's draft stops even root from writing it.</summary>
    private void Break(string file) => Directory.CreateDirectory(scratch.PathOf($"{file}.partial"));

    private void Mend(string file) => Directory.Delete(scratch.PathOf($"{file}.partial"));

    /// <summary>Passes on what a command changed, if anything, and its reply.</summary>
    /// <returns>The reply as it is sent.</returns>
    private Reply Command(Report change, Reply reply)
    {
        if (change is not null)
            worker.Note(change);
        worker.SendWhenStored(reply);
        worker.StoreAndReply();
        Assert.Single(sent);
        return sent.Take();
    }
}
