using Microsoft.Extensions.Hosting;
using VehiclePlanner.Devices;
using VehiclePlanner.Link;
using VehiclePlanner.Localization;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>The running vehicle: a thread for each device, the control loop, the planner, the disk and the link.</summary>
internal sealed class Daemon : IHostedService, IMissionOutput, IDisposable
{
    private const double TickSeconds = 0.02;

    private static readonly TimeSpan StopPatience = TimeSpan.FromSeconds(1.5);

    private readonly VehicleConfig config;
    private readonly Journal journal;
    private readonly MonotonicClock clock = new();
    private readonly AutoResetEvent wake = new(false);
    private readonly CancellationTokenSource stopLoop = new(), stopDevices = new(), stopRest = new();
    private readonly SensorInbox sensors = new();
    private readonly DriveOrder order = new();
    private readonly DeviceReader[] readers;
    private readonly PlannerWorker planner;
    private readonly StateStore store;
    private readonly DiskWorker disk;
    private readonly VehicleLink link;
    private readonly Vehicle vehicle;
    private readonly Recorder? recorder;
    private volatile Problem? storageProblem;
    private EmbeddedBroker? broker;
    private Task loop = Task.CompletedTask, linking = Task.CompletedTask, storing = Task.CompletedTask;
    private Task[] workers = [], reading = [];
    private int storedRevision;

    public Daemon(VehicleConfig config, Journal journal)
    {
        (this.config, this.journal, store) = (config, journal, new(config.StateDirectory));
        Chart? chart = store.LoadChart(config, journal.Warn, mayRepair: true);
        ThreatSet threats = store.LoadThreats(journal.Warn);
        storedRevision = threats.Revision;
        string boot = Random.Shared.GetString("abcdefghijkmnpqrstuvwxyz23456789", 8);
        var inbox = new MissionInbox(() => wake.Set());
        readers = FittedDevices.Readers(config, sensors, order, clock);
        recorder = config.Recording is null ? null : new(new(boot, 1, config, threats, chart), [.. readers.Select(reader => reader.Monitor.Name)]);
        Array.ForEach(readers, reader => reader.Tap = recorder?.TapFor(reader.Monitor.Name));
        planner = new(config.Planner, inbox, clock);
        disk = new(cause => storageProblem = HostProblem("storageFailed", $"A change is in force, but would be lost at a restart: {cause}"));
        link = new(config.Link, new(config.VehicleId, CommandLine.Version, config.Mission, config.MostThreats), inbox, clock.Now);
        var perception = new Perception(config.Mission.Layout, sensors, [.. readers.Select(reader => reader.Monitor)]);
        vehicle = new(boot, config.Mission, threats, chart is not null, perception, inbox, this)
        {
            HostProblems = () =>
                [storageProblem, recorder?.Failure is { } cause ? HostProblem("recordingStopped", $"Recording has stopped: {cause}.") : null],
        };
        if (chart is not null)
            planner.Install(chart);
    }

    /// <summary>Ends when any part does, which none should before the stop. It then carries that part's exception.</summary>
    public Task Ended { get; private set; } = Task.CompletedTask;

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        journal.Inform($"vehicle-planner {CommandLine.Version} starts as {config.VehicleId}.");
        broker = config.Link.EmbeddedBroker ? await EmbeddedBroker.StartAsync(config.Link) : null;
        reading = [.. readers.Select(reader => Threads.Start(reader.Monitor.Name, () => reader.Run(stopDevices.Token)))];
        workers = [Threads.Start("planner", () => planner.Run(stopRest.Token))];
        if (config.Recording is { } settings && recorder is not null)
            workers = [.. workers, Threads.Start("recorder", () => new RecordingFiles(settings, recorder).Run(stopRest.Token))];
        storing = Threads.Start("disk", disk.Run);
        loop = Threads.Start("control", RunLoop);
        linking = link.RunAsync(trouble => journal.NoteLink(trouble, config.Link.ToString()), stopRest.Token);
        Ended = Task.WhenAny([loop, linking, storing, .. workers, .. reading]).Unwrap();
    }

    /// <summary>The wheels are stopped and the path withdrawn first, and then the link has a moment to say so.</summary>
    public async Task StopAsync(CancellationToken cancellationToken)
    {
        await stopLoop.CancelAsync();
        await Settle(loop);
        await stopDevices.CancelAsync();
        disk.Finish();
        await Settle(storing);
        link.Close();
        await Settle(linking);
        await stopRest.CancelAsync();
        await Settle(Task.WhenAll([.. workers, .. reading]));
        if (broker is not null)
            await broker.DisposeAsync();
    }

    public void Publish(Report report)
    {
        if (report is ThreatSet threats && threats.Revision != storedRevision)
        {
            storedRevision = threats.Revision;
            disk.Add(() => Store(() => store.Save(threats)));
        }

        if (report is Chart chart)
        {
            disk.Add(() => Store(() => store.Save(chart)));
            planner.Install(chart);
        }

        if (report is Reply { AwaitsStorage: true })
            disk.Add(() => link.Post(report));
        else
            link.Post(report);
        journal.Note(report);
        recorder?.Note(report, clock.Now());
    }

    public void Plan(PlanJob? job) => planner.Assign(job);

    public void Drive(Twist twist, double time) => order.Give(twist, time);

    public void Dispose()
    {
        foreach (IDisposable part in (IDisposable[])[planner, disk, wake, stopLoop, stopDevices, stopRest])
            part.Dispose();
    }

    private static async Task Settle(Task part) => await part.WaitAsync(StopPatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private Problem HostProblem(string code, string message) =>
        new(code, ProblemLevel.Warning, message, $"Make room in {config.StateDirectory}, or make it writable.");

    private void Store(Action save)
    {
        save();
        storageProblem = null;
    }

    private void RunLoop()
    {
        try
        {
            for (double next = 0; !stopLoop.IsCancellationRequested;)
            {
                double now;
                lock (sensors.Gate)
                {
                    List<object> arrivals = vehicle.Collect();
                    now = clock.Now();
                    recorder?.NoteTick(now, arrivals);
                }

                vehicle.Act(now);
                next = now < next ? next : Math.Max(next + TickSeconds, now + TickSeconds / 2);
                wake.WaitOne((int)Math.Ceiling(Math.Max(next - clock.Now(), 0) * 1000));
            }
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
