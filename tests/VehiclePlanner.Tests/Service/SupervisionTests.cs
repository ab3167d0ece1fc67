using Microsoft.Extensions.Hosting.Systemd;
using Microsoft.Extensions.Logging;

namespace VehiclePlanner.Tests;

public sealed class SupervisionTests
{
    private readonly Listener heard = new();

    [Fact]
    public async Task TheWatchdogIsFedOnlyWhileNothingIsStalled()
    {
        var service = new FakeService();
        using var supervision = new Supervision(service, heard, new Journal(heard, () => 0));
        string[] healthy = ["WATCHDOG=1", "STATUS=Well."];
        string[] stalled = ["STATUS=Stalled: a loop.", "Error: Stalled: a loop. The watchdog is not being fed."];

        await supervision.ReportAsync(Repository.Cancel);
        await supervision.ReportAsync(Repository.Cancel);
        service.Stalled = "a loop";
        await supervision.ReportAsync(Repository.Cancel);
        await supervision.ReportAsync(Repository.Cancel);
        service.Stalled = null;
        await supervision.ReportAsync(Repository.Cancel);

        Assert.Equal([.. healthy, "WATCHDOG=1", .. stalled, .. healthy], heard.Lines);
    }

    [Fact]
    public async Task AControlLoopThatDoesNotAdvanceStarvesTheWatchdog()
    {
        using var scratch = new Scratch();
        scratch.WriteMap("yard", Yard.Width, Yard.Height, Yard.IsSolid);
        string path = scratch.Write("c.json", """{ "vehicleId": "a", "map": { "file": "yard.yaml" } }""");
        var journal = new Journal(heard, () => 0);

        // A daemon that was never started is one whose loop does not come round.
        using var daemon = new Daemon(VehicleConfig.Load(path, Assert.Fail), journal, null);
        using var supervision = new Supervision(daemon, heard, journal);
        using var timeout = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        while (await daemon.FindStalledAsync(Repository.Cancel) is null)
            await Task.Delay(50, timeout.Token);
        await supervision.ReportAsync(Repository.Cancel);
        Assert.Equal(
            ["STATUS=Stalled: the control loop.", "Error: Stalled: the control loop. The watchdog is not being fed."],
            heard.Lines
        );
    }

    [Fact]
    public void RepeatsAreCountedNotLoggedAndBuryNothingElse()
    {
        double now = 0;
        var journal = new Journal(heard, () => now);
        for (int repeat = 0; repeat < 1000; repeat++)
            journal.Note(new Reply("x", new(RefusalReason.Busy, "Busy.")));
        journal.NoteLink("It is down.", new());
        now = 60;
        journal.Note(new Reply("y", new(RefusalReason.Busy, "Busy.")));
        Assert.Equal(12, heard.Lines.Count);
        Assert.Equal(
            ["Warning: It is down. Trying again.", "Warning: Refused 'y': Busy. (990 more like this were not logged.)"],
            heard.Lines[^2..]
        );
    }

    [Fact]
    public void UsersTextCannotForgeALogLine() =>
        Assert.Equal("warning: a <3>b?[2J 🙂", LineFormatter.Marked(LogLevel.Warning, "a\n<3>b\u001b[2J 🙂"));

    private sealed class FakeService : ISupervised
    {
        public string Stalled { get; set; }

        public string Status => "Well.";

        public Task<string> FindStalledAsync(CancellationToken cancel) => Task.FromResult(Stalled);
    }

    private sealed class Listener : ISystemdNotifier, ILogger
    {
        public List<string> Lines { get; } = [];

        bool ISystemdNotifier.IsEnabled => true;

        public void Notify(ServiceState state) => Lines.Add(state.ToString());

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception exception,
            Func<TState, Exception, string> formatter
        ) => Lines.Add($"{logLevel}: {formatter(state, exception)}");

        public bool IsEnabled(LogLevel logLevel) => true;

        public IDisposable BeginScope<TState>(TState state) => null;
    }
}
