using VehiclePlanner.Station;

namespace VehiclePlanner.Tests;

public sealed class RosterTests
{
    private const int Many = 3 * Roster.MaxVehicles;

    private readonly SetClock clock = new();
    private readonly MessageCache cache;

    public RosterTests() => cache = new MessageCache("own", clock);

    [Fact]
    public async Task OldVehiclesNeitherKeepALiveOneOutNorPushItOut()
    {
        PostOldVehicles();
        Hear("live", isLive: true);
        PostOldVehicles();
        for (int asked = 0; asked < Many; asked++)
            Hear($"old-{asked}", isLive: false);
        PostOldVehicles();

        Assert.NotNull(cache.Find("live", "connection"));
        Assert.NotNull(cache.Find("live", "info"));
        Assert.Contains("own", Members());
        CachedMessage[] kept = await cache.NewerAsync(0, _ => true, Repository.Cancel);
        Assert.InRange(kept.DistinctBy(message => message.Vehicle).Count(), 1, 2 * Roster.MaxVehicles);
    }

    [Fact]
    public void AVehicleThatHasFallenSilentMakesRoomAndLeavesNothingBulkyBehind()
    {
        for (int live = 0; live < Many; live++)
            Hear($"early-{live}", isLive: true);
        Assert.Equal(Roster.MaxVehicles, Members().Length);
        Assert.Contains("early-0", Members());

        clock.Elapsed += TimeSpan.FromMinutes(1);
        Hear("early-0", isLive: true);
        Task changed = cache.ReadRoster().Changed;
        Hear("late", isLive: true);
        Assert.True(changed.IsCompleted);
        Assert.NotNull(cache.Find("late", "info"));
        Assert.NotNull(cache.Find("early-0", "info"));
        Assert.Null(cache.Find("early-1", "info"));
    }

    private string[] Members() => [.. cache.ReadRoster().Members.Select(member => member.Vehicle)];

    private void PostOldVehicles()
    {
        for (int old = 0; old < Many; old++)
            Post($"old-{old}");
    }

    private void Hear(string vehicle, bool isLive)
    {
        clock.Elapsed += TimeSpan.FromMilliseconds(1);
        cache.Want(vehicle, isLive);
        Post(vehicle);
    }

    private void Post(string vehicle)
    {
        cache.Post(vehicle, "connection", []);
        cache.Post(vehicle, "info", []);
    }
}
