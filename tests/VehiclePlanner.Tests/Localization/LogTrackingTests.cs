namespace VehiclePlanner.Tests;

/// <summary>Real scans and wheels, with their people, chair legs and faults, on <c>slam</c>'s maps.</summary>
public sealed class LogTrackingTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Fact]
    public async Task IntelIsTrackedAndIsFoundWithoutAPose()
    {
        LoggedSite site = await MapAsync("intel");
        AssertTracked(Started(site, 10_100, rateHz: 10), 10_100, 11_300, share: 0.98, metres: 0.1);

        var unplaced = new LogPlayback(site, rateHz: 10);
        unplaced.Stand(150, seconds: 8);
        AssertTracked(unplaced, 150, 1150, share: 0.6, metres: 0.1);
        AssertKidnappingsAreNoticed(site);
    }

    [Fact]
    public async Task FreiburgIsTrackedThoughItsOdometryReportsReversingAsDrivingForward()
    {
        LoggedSite site = await MapAsync("fr079");
        AssertTracked(Started(site, 3000, rateHz: 10), 3000, 4200, share: 0.98, metres: 0.1);
        AssertTracked(Started(site, 1000, rateHz: 5), 1000, 1600, share: 0.98, metres: 0.15);
        AssertKidnappingsAreNoticed(site);
    }

    [Fact]
    public async Task CsailIsTrackedThoughItsOdometryFreezesAndJumps()
    {
        LoggedSite site = await MapAsync("csail");
        AssertTracked(Started(site, 100, rateHz: 5), 100, 1000, share: 0.95, metres: 0.25);
        AssertKidnappingsAreNoticed(site);
    }

    public void Dispose() => scratch.Dispose();

    private static LogPlayback Started(LoggedSite site, int index, double rateHz)
    {
        var playback = new LogPlayback(site, rateHz);
        playback.Localizer.SetPose(site.Truth[index], 0);
        playback.Stand(index, seconds: 4);
        return playback;
    }

    private static void AssertTracked(LogPlayback playback, int from, int to, double share, double metres)
    {
        playback.Play(from, to);
        TestContext.Current.TestOutputHelper.WriteLine($"Scans {from} to {to}: {playback}");
        Assert.Equal((0, 0), (playback.Losses, playback.ConfidentlyWrong));
        Assert.InRange(playback.TrackedShare, share, 1);
        Assert.InRange(playback.Error95, 0, metres);
    }

    /// <summary>The log skips ahead to where the vehicle is 1.2 m farther on, and the wheels do not tell.</summary>
    private static void AssertKidnappingsAreNoticed(LoggedSite site)
    {
        for (int part = 1; part < 10; part++)
        {
            int from = site.Truth.Count * part / 10;
            int to = site.Truth.FindIndex(from, pose => pose.Position.DistanceTo(site.Truth[from].Position) > 1.2);
            LogPlayback playback = Started(site, from - 5, rateHz: 10);
            playback.Play(from - 5, from);
            Assert.True(playback.Miss < 0.3, $"Scan {from} is not tracked.");
            playback.Play(to, to + 10);
            Assert.True(playback.Losses == 1, $"The skip from scan {from} to {to} left it {playback.Miss} m off.");
        }
    }

    private async Task<LoggedSite> MapAsync(string name)
    {
        Shell slam = await Shell.RunAsync(
            "slam",
            Repository.Data($"logs/{name}/{name}.clf.gz"),
            "--out",
            scratch.Folder
        );
        Assert.True(slam.Code == ExitCode.Done, slam.Error);
        return new LoggedSite(name, scratch.Folder);
    }
}
