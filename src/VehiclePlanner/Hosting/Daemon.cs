using Microsoft.Extensions.Hosting;
using VehiclePlanner.Core;
using VehiclePlanner.Devices;
using VehiclePlanner.Link;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>The running vehicle: a thread for each device, the control loop, the planner, the disk and the link.</summary>
internal sealed class Daemon : IHostedService, IMissionOutput, ISupervised, IDisposable
{
    // A reader may wait 3 s for a connection.
    private const double StalledLoopSeconds = 0.5;
    private const double StalledReaderSeconds = 15;

    private static readonly TimeSpan StopPatience = TimeSpan.FromSeconds(1.5);

    private readonly VehicleConfig config;
    private readonly Journal journal;
    private readonly RealTime? realTime;
    private readonly MonotonicClock clock = new();
    private readonly CancellationTokenSource stopLoop = new();
    private readonly CancellationTokenSource stopDevices = new();
    private readonly CancellationTokenSource stopRest = new();
    private readonly SensorInbox sensors = new();
    private readonly DriveOrder order = new();
    private readonly DeviceReader[] readers;
    private readonly ControlLoop control;
    private readonly PlannerWorker planner;
    private readonly HostWarnings notices;
    private readonly StorageWorker archivist;
    private readonly VehicleLink link;
    private readonly VehicleLoop vehicle;
    private readonly Recorder? recorder;
    private volatile StateReport? state;
    private volatile string? linkTrouble = "";
    private double? linkLostAt;
    private EmbeddedBroker? broker;
    private Task loop = Task.CompletedTask;
    private Task linking = Task.CompletedTask;
    private Task storing = Task.CompletedTask;
    private Task[] workers = [];
    private Task[] reading = [];

    /// <param name="config">The vehicle.</param>
    /// <param name="journal">The log.</param>
    /// <param name="realTime">Null if the daemon shares its process, as in the demo.</param>
    public Daemon(VehicleConfig config, Journal journal, RealTime? realTime)
    {
        (this.config, this.journal, this.realTime) = (config, journal, realTime);
        (control, notices) = (new(clock), new(clock.Now, config.StateDirectory));
        void Warn(string text) => journal.Warn("start", text);

        config.Link.LoadSecrets(forDaemon: true);
        Array.ForEach(config.Link.Weaknesses, Warn);
        var store = new StateStore(config.StateDirectory);
        GeoMap? chart = store.LoadMap(config.MostMapCells, notices.OfDamagedMap, mayRepair: true)
            ?? config.LoadMap(Warn);
        ThreatSet threats = store.LoadThreats(Warn);
        notices.OfInterruption(isOver: !store.HasMissionMark);
        string boot = Random.Shared.GetString("abcdefghijkmnpqrstuvwxyz23456789", 8);
        var inbox = new MissionInbox(control.Wake);
        readers = FittedDevices.Readers(config, sensors, order, clock);
        recorder = config.Recording is null
            ? null
            : new(new(boot, 1, config, threats, chart), [.. readers.Select(reader => reader.Monitor.Name)]);
        Array.ForEach(readers, reader => reader.Tap = recorder?.TapFor(reader.Monitor.Name));
        (planner, archivist) = (new(config.Planner, inbox, clock), new(store, threats.Revision, notices));
        var info = new VehicleInfo(config.VehicleId, CommandLine.Version, config.Mission, config.MostThreats);
        link = new(config.Link, info, inbox, clock.Now, text => journal.Warn("oversize", text))
        {
            Replied = notices.OfReply,
        };
        var perception = new Perception(config.Mission.Layout, sensors, [.. readers.Select(reader => reader.Monitor)]);
        vehicle = new(boot, config.Mission, threats, chart is not null, perception, inbox, this)
        {
            HostProblems = HostProblems,
        };
        if (chart is not null)
            planner.Install(chart);
    }

    /// <summary>Ends when any part does, which none should before the stop. It then carries that part's exception.</summary>
    public Task Ended { get; private set; } = Task.CompletedTask;

    public string Status => StatusLine.Of(state, linkTrouble);

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        journal.Inform("start", $"vehicle-planner {CommandLine.Version} starts as {config.VehicleId}.");
        realTime?.LockMemory();
        if (config.Link.EmbeddedBroker)
            broker = await EmbeddedBroker.StartAsync(config.Link, config.VehicleId, clock.Now, text =>
                journal.Warn("broker", text)
            );
        reading =
        [
            .. readers.Select(reader =>
                Threads.Start(reader.Monitor.Name, () => reader.Run(stopDevices.Token), realTime)
            ),
        ];
        workers = [Threads.Start("planner", () => planner.Run(stopRest.Token))];
        if (config.Recording is { } settings && recorder is not null)
            workers =
            [
                .. workers,
                Threads.Start("recorder", () => new RecordingFiles(settings, recorder).Run(stopRest.Token)),
            ];
        storing = Threads.Start("disk", archivist.Run);
        loop = Threads.Start("control", RunLoop, realTime);
        linking = link.RunAsync(broker, NoteLink, stopRest.Token);
        Ended = Task.WhenAny([loop, linking, storing, .. workers, .. reading]).Unwrap();
    }

    /// <summary>The wheels are stopped and the path withdrawn first, and then the link has a moment to say so.</summary>
    public async Task StopAsync(CancellationToken cancellationToken)
    {
        await stopLoop.CancelAsync();
        await Settle(loop);
        await stopDevices.CancelAsync();
        archivist.Finish();
        await Settle(storing);
        link.Close();
        await Settle(linking);
        await stopRest.CancelAsync();
        await Settle(Task.WhenAll([.. workers, .. reading]));
        if (broker is not null)
            await broker.DisposeAsync();
        journal.Inform("stop", $"Stopped. {control.Summary}");
    }

    public Task<string?> FindStalledAsync(CancellationToken cancel) =>
        Task.FromResult(
            clock.Now() - control.TickedAt > StalledLoopSeconds ? "the control loop"
            : planner.IsOverdue ? "the planner"
            : readers
                .Where(reader => clock.Now() - reader.AdvancedAt > StalledReaderSeconds)
                .Select(reader => $"the reader of {reader.Monitor.Name}")
                .FirstOrDefault()
        );

    public void Publish(Report report)
    {
        state = report as StateReport ?? state;

        // A mission that the stop cuts short keeps its mark, for the next start to tell of.
        if (report is not StateReport || !stopLoop.IsCancellationRequested)
            archivist.Note(report);
        if (report is GeoMap chart)
            planner.Install(chart);
        if (report is Reply { Refusal: null })
            notices.OfInterruption(isOver: true);
        if (report is Reply { Stores: not null })
            archivist.Then(() => link.Post(report));
        else
            link.Post(report);
        journal.Note(report);
        recorder?.Note(report, clock.Now());
    }

    public void Plan(PlanJob? job) => planner.Assign(job);

    public void Drive(Twist twist, double time) => order.Give(twist, time);

    public void Dispose()
    {
        foreach (IDisposable part in (IDisposable[])[planner, archivist, control, stopLoop, stopDevices, stopRest])
            part.Dispose();
    }

    private static async Task Settle(Task part) =>
        await part.WaitAsync(StopPatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private IEnumerable<Problem> HostProblems()
    {
        notices.OfFlood(link.FloodedAt);
        if (recorder?.Failure is { } cause)
            notices.OfRecording(cause);
        return notices.Present;
    }

    private void NoteLink(string? trouble)
    {
        if (trouble is null && linkLostAt is { } lostAt)
            notices.OfOutage(clock.Now() - lostAt);
        (linkLostAt, linkTrouble) = (linkTrouble is null ? clock.Now() : linkLostAt, trouble);
        journal.NoteLink(trouble, config.Link);
    }

    private void RunLoop()
    {
        try
        {
            control.Run(vehicle, sensors, recorder, stopLoop.Token);
        }
        finally
        {
            double now = clock.Now();
            order.Give(default, now);
            recorder?.NoteStop(now);
            vehicle.Shutdown(now);
        }
    }
}
