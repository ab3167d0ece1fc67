using Microsoft.Extensions.Hosting;
using VehiclePlanner.Core;
using VehiclePlanner.Devices;
using VehiclePlanner.Link;
using VehiclePlanner.Localization;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>
/// The running vehicle: a thread for each device, the control loop, the planner, the disk and the link.
/// </summary>
internal sealed class Daemon : IHostedService, IMissionOutput, ISupervised, IDisposable
{
    private const double StalledLoopSeconds = 0.5;

    // A reader may wait 3 s for a connection.
    private const double StalledReaderSeconds = 15;

    // No letter here can be mistaken for a digit.
    private const string BootIdAlphabet = "abcdefghijkmnpqrstuvwxyz23456789";
    private const int BootIdLength = 8;

    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(1.5);

    private readonly VehicleConfig config;
    private readonly Journal journal;
    private readonly RealTime? realTime;
    private readonly MonotonicClock clock = new();
    private readonly CancellationTokenSource stopLoop = new();
    private readonly CancellationTokenSource stopDevices = new();
    private readonly CancellationTokenSource stopRest = new();
    private readonly SensorInbox sensors = new();
    private readonly DriveSetpoint driveSetpoint = new();
    private readonly DeviceReader[] readers;
    private readonly ControlLoop control;
    private readonly PlannerWorker planner;
    private readonly HostWarnings warnings;
    private readonly StorageWorker storage;
    private readonly VehicleLink link;
    private readonly VehicleLoop vehicle;
    private readonly Recorder? recorder;
    private readonly List<Task> readerAndWorkerTasks = [];
    private Task loopTask = Task.CompletedTask;
    private Task linkTask = Task.CompletedTask;
    private Task storageTask = Task.CompletedTask;
    private EmbeddedBroker? broker;
    private volatile StateReport? newestState;

    /// <summary>Why the link is down: null while it is up, and empty before the first attempt has ended.</summary>
    private volatile string? linkTrouble = "";
    private double? linkLostAt;

    /// <param name="config">The vehicle.</param>
    /// <param name="journal">The log.</param>
    /// <param name="realTime">Null if the daemon shares its process, as in the demo.</param>
    public Daemon(VehicleConfig config, Journal journal, RealTime? realTime)
    {
        this.config = config;
        this.journal = journal;
        this.realTime = realTime;
        warnings = new HostWarnings(clock.Now, config.StateDirectory);
        LoadLinkSecrets();

        // What earlier runs left.
        var store = new StateStore(config.StateDirectory);
        GeoMap? map = LoadMap(store);
        ThreatSet threats = store.LoadThreats(WarnAtStart);
        ZonesInForce zones = store.LoadZones(WarnAtStart);
        if (store.HasMissionMark)
            warnings.ReportInterruptedMission();

        // The parts that feed the control loop, and those that it feeds.
        string boot = Random.Shared.GetString(BootIdAlphabet, BootIdLength);
        control = new ControlLoop(clock);
        var inbox = new MissionInbox(control.Wake);
        readers = FittedDevices.Readers(config, sensors, driveSetpoint, clock);
        planner = new PlannerWorker(config.Planner, inbox, clock);
        storage = new StorageWorker(store, threats.Revision, warnings, Announce) { ZonesRevision = zones.Revision };
        link = CreateLink(inbox);
        if (config.Recording is not null)
            recorder = CreateRecorder(new RecordingHeader(boot, Part: 1, config, threats, map) { Zones = zones });

        // This comes last, because it may publish at once.
        DeviceMonitor[] monitors = [.. readers.Select(reader => reader.Monitor)];
        var perception = new Perception(config.Mission, sensors, monitors);
        vehicle = new VehicleLoop(
            boot,
            config.Mission,
            threats,
            hasMap: map is not null,
            perception,
            inbox,
            this,
            zones
        )
        {
            HostProblems = HostProblems,
        };
        if (map is not null)
            planner.Install(map);
    }

    /// <summary>
    /// Ends when any part does, which none should before the stop. It then carries that part's exception.
    /// </summary>
    public Task Ended { get; private set; } = Task.CompletedTask;

    public string Status => StatusLine.Of(newestState, linkTrouble);

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        journal.Inform("start", $"vehicle-planner {CommandLine.Version} starts as {config.VehicleId}.");
        realTime?.LockMemory();
        if (config.Link.EmbeddedBroker)
            broker = await EmbeddedBroker.StartAsync(config.Link, config.VehicleId, clock.Now, WarnOfBroker);
        StartReadersAndWorkers();
        storageTask = Threads.Start("disk", storage.Run);
        loopTask = Threads.Start("control", RunLoop, realTime);
        linkTask = link.RunAsync(broker, NoteLink, stopRest.Token);
        Ended = Task.WhenAny([loopTask, linkTask, storageTask, .. readerAndWorkerTasks]).Unwrap();
    }

    /// <summary>The wheels are stopped and the path withdrawn first. Then the link has a moment to say so.</summary>
    public async Task StopAsync(CancellationToken cancellationToken)
    {
        await stopLoop.CancelAsync();
        await WaitBrieflyAsync(loopTask);
        await stopDevices.CancelAsync();

        storage.Finish();
        await WaitBrieflyAsync(storageTask);
        storage.StopWaiting();

        link.Close();
        await WaitBrieflyAsync(linkTask);
        await stopRest.CancelAsync();
        await WaitBrieflyAsync(Task.WhenAll(readerAndWorkerTasks));
        if (broker is not null)
            await broker.DisposeAsync();
        journal.Inform("stop", $"Stopped. {control.Summary}");
    }

    public Task<string?> FindStalledAsync(CancellationToken cancel) => Task.FromResult(FindStalled());

    public void Publish(Report report)
    {
        switch (report)
        {
            case StateReport state:
                newestState = state;
                break;
            case GeoMap map:
                planner.Install(map);
                break;
            case Reply { Refusal: null }:
                // The operator has been heard from since the start.
                warnings.ClearInterruptedMission();
                break;
        }

        // A mission that the stop cuts short keeps its mark, for the next start to tell of.
        bool isStateAtStop = report is StateReport && stopLoop.IsCancellationRequested;
        if (!isStateAtStop)
            storage.Note(report);

        if (report is Reply { Stores: not null } reply)
            storage.SendWhenStored(reply);
        else
            Announce(report);

        // A reply is recorded as the mission gave it, whatever the disk makes of it, since a replay has no disk.
        recorder?.Note(report, clock.Now());
    }

    public void Plan(PlanJob? job) => planner.Assign(job);

    public void BuildMap(MapJob job) => planner.Assign(job);

    public void Drive(Twist twist, double time) => driveSetpoint.Give(twist, time);

    public void Dispose()
    {
        planner.Dispose();
        storage.Dispose();
        control.Dispose();
        stopLoop.Dispose();
        stopDevices.Dispose();
        stopRest.Dispose();
    }

    /// <summary>A part that has failed or hangs must not keep the others from stopping.</summary>
    private static async Task WaitBrieflyAsync(Task part) =>
        await part.WaitAsync(StopTimeout).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private void WarnAtStart(string text) => journal.Warn("start", text);

    private void WarnOfBroker(string text) => journal.Warn("broker", text);

    private void LoadLinkSecrets()
    {
        config.Link.LoadSecrets(forDaemon: true);
        foreach (string weakness in config.Link.Weaknesses)
            WarnAtStart(weakness);
    }

    private GeoMap? LoadMap(StateStore store)
    {
        GeoMap? saved = store.LoadMap(config.MaxMapCells, warnings.ReportDamagedMap, mayRepair: true);
        return saved is null ? config.LoadMap(WarnAtStart) : config.WithLayers(saved, WarnAtStart);
    }

    private VehicleLink CreateLink(MissionInbox inbox)
    {
        var info = new VehicleInfo(config.VehicleId, CommandLine.Version, config.Mission, config.MaxThreats);
        return new VehicleLink(config.Link, info, inbox, clock.Now, text => journal.Warn("oversize", text))
        {
            Replied = warnings.NoteReply,
        };
    }

    /// <summary>Makes a recorder that hears every device.</summary>
    private Recorder CreateRecorder(RecordingHeader header)
    {
        var created = new Recorder(header, [.. readers.Select(reader => reader.Monitor.Name)]);
        foreach (DeviceReader reader in readers)
            reader.Tap = created.TapFor(reader.Monitor.Name);
        return created;
    }

    private void StartReadersAndWorkers()
    {
        foreach (DeviceReader reader in readers)
            readerAndWorkerTasks.Add(Threads.Start(reader.Monitor.Name, () => reader.Run(stopDevices.Token), realTime));
        readerAndWorkerTasks.Add(Threads.Start("planner", () => planner.Run(stopRest.Token)));
        if (config.Recording is not null && recorder is not null)
        {
            var files = new RecordingFiles(config.Recording, recorder);
            readerAndWorkerTasks.Add(Threads.Start("recorder", () => files.Run(stopRest.Token)));
        }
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
            driveSetpoint.Give(default, now);
            recorder?.NoteStop(now);
            vehicle.Shutdown(now);
        }
    }

    private void Announce(Report report)
    {
        link.Post(report);
        journal.Note(report);
    }

    private string? FindStalled()
    {
        double now = clock.Now();
        if (now - control.TickedAt > StalledLoopSeconds)
            return "the control loop";
        if (planner.IsOverdue)
            return "the planner";
        foreach (DeviceReader reader in readers)
        {
            if (now - reader.AdvancedAt > StalledReaderSeconds)
                return $"the reader of {reader.Monitor.Name}";
        }

        return null;
    }

    private IEnumerable<Problem> HostProblems()
    {
        warnings.ReportFlood(link.FloodedAt);
        if (recorder?.Failure is { } cause)
            warnings.ReportRecordingStopped(cause);
        return warnings.Present;
    }

    /// <param name="trouble">Why the link is down; null when it has come up.</param>
    private void NoteLink(string? trouble)
    {
        if (trouble is null && linkLostAt is { } lostAt)
            warnings.ReportOutage(clock.Now() - lostAt);
        bool wasUp = linkTrouble is null;
        if (wasUp)
            linkLostAt = clock.Now();
        linkTrouble = trouble;
        journal.NoteLink(trouble, config.Link);
    }
}
