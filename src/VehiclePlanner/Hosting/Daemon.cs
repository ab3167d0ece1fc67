using Microsoft.Extensions.Hosting;
using VehiclePlanner.Devices;
using VehiclePlanner.Link;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>The running vehicle: a thread for each device, the control loop, the planner, the disk and the link.</summary>
internal sealed class Daemon : IHostedService, IMissionOutput, IDisposable
{
    private const double TickSeconds = 0.02;

    private static readonly TimeSpan StopPatience = TimeSpan.FromSeconds(1.5);

    private readonly VehicleConfig config;
    private readonly OccupancyGrid map;
    private readonly Journal journal;
    private readonly MonotonicClock clock = new();
    private readonly AutoResetEvent wake = new(false);
    private readonly CancellationTokenSource stopLoop = new(), stopRest = new();
    private readonly DeviceReader[] readers;
    private readonly PlannerWorker planner;
    private readonly StateStore store;
    private readonly DiskWorker disk;
    private readonly VehicleLink link;
    private readonly Vehicle vehicle;
    private EmbeddedBroker? broker;
    private Task loop = Task.CompletedTask, linking = Task.CompletedTask, storing = Task.CompletedTask;
    private Task[] workers = [];
    private int storedRevision;

    public Daemon(VehicleConfig config, Journal journal)
    {
        (this.config, this.journal, map) = (config, journal, config.LoadMap(journal.Warn));
        var sensors = new SensorInbox();
        var inbox = new MissionInbox(() => wake.Set());
        readers = FittedDevices.Readers(config, sensors, clock);
        planner = new(inbox, clock);
        store = new(config.StateDirectory);
        disk = new(ReportStorageFailure);
        link = new(config.Link, new(config.VehicleId, CommandLine.Version, config.Planner, config.MostThreats), inbox, clock.Now);
        ThreatSet threats = store.LoadThreats(journal.Warn);
        storedRevision = threats.Revision;
        var perception = new Perception(config.Layout, sensors, [.. readers.Select(reader => reader.Monitor)]);
        string boot = Random.Shared.GetString("abcdefghijkmnpqrstuvwxyz23456789", 8);
        vehicle = new(new(boot, config.Planner, threats, perception, this), perception, inbox, this);
    }

    /// <summary>Ends when any part does, which none should before the stop. It then carries that part's exception.</summary>
    public Task Ended { get; private set; } = Task.CompletedTask;

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        journal.Inform($"vehicle-planner {CommandLine.Version} starts as {config.VehicleId}.");
        broker = config.Link.EmbeddedBroker ? await EmbeddedBroker.StartAsync(config.Link) : null;
        workers =
        [
            Threads.Start("planner", () => planner.Run(() => new(map, config.Datum, config.Planner, TimeProvider.System), stopRest.Token)),
            .. readers.Select(reader => Threads.Start(reader.Monitor.Name, () => reader.Run(stopRest.Token))),
        ];
        storing = Threads.Start("disk", disk.Run);
        loop = Threads.Start("control", RunLoop);
        linking = link.RunAsync(trouble => journal.NoteLink(trouble, config.Link.ToString()), stopRest.Token);
        Ended = Task.WhenAny([loop, linking, storing, .. workers]).Unwrap();
    }

    /// <summary>The path is withdrawn first, and then the link has a moment to say so.</summary>
    public async Task StopAsync(CancellationToken cancellationToken)
    {
        await stopLoop.CancelAsync();
        await Settle(loop);
        disk.Finish();
        await Settle(storing);
        link.Close();
        await Settle(linking);
        await stopRest.CancelAsync();
        await Settle(Task.WhenAll(workers));
        if (broker is not null)
            await broker.DisposeAsync();
    }

    public void Publish(Report report)
    {
        if (report is ThreatSet threats && threats.Revision != storedRevision)
        {
            storedRevision = threats.Revision;
            disk.Add(() =>
            {
                store.Save(threats);
                vehicle.HostProblem = null;
            });
        }

        if (report is Reply { AwaitsStorage: true })
            disk.Add(() => link.Post(report));
        else
            link.Post(report);
        journal.Note(report);
    }

    public void Plan(PlanJob? job) => planner.Assign(job);

    public void Dispose()
    {
        foreach (IDisposable part in (IDisposable[])[planner, disk, wake, stopLoop, stopRest])
            part.Dispose();
    }

    private static async Task Settle(Task part) => await part.WaitAsync(StopPatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private void ReportStorageFailure(string cause) => vehicle.HostProblem =
        new("storageFailed", ProblemLevel.Warning, $"A change is in force, but would be lost at a restart: {cause}", $"Make room in {config.StateDirectory}, or make it writable.");

    private void RunLoop()
    {
        try
        {
            for (double next = 0; !stopLoop.IsCancellationRequested;)
            {
                double now = clock.Now();
                vehicle.Tick(now);
                next = now < next ? next : Math.Max(next + TickSeconds, now + TickSeconds / 2);
                wake.WaitOne((int)Math.Ceiling(Math.Max(next - clock.Now(), 0) * 1000));
            }
        }
        finally
        {
            vehicle.Shutdown(clock.Now());
        }
    }
}
