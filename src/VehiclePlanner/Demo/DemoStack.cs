using System.Text.Json.Nodes;
using VehiclePlanner.Link;
using VehiclePlanner.Simulation;

namespace VehiclePlanner;

/// <summary>
/// The simulator and the daemon in this process, talking through real ports, with a ground client connected.
/// </summary>
internal sealed class DemoStack : IAsyncDisposable
{
    private readonly CancellationTokenSource ending;
    private readonly TaskCompletionSource started = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Task simulating;
    private GroundClient? client;

    private DemoStack(DemoFolder folder, Simulator simulator, Terminal terminal)
    {
        Simulator = simulator;
        ending = CancellationTokenSource.CreateLinkedTokenSource(terminal.Stop);
        simulating = Threads.Start("simulator", () => Simulator.Run(ending.Token));
        Serving = ServiceHost.RunDaemonAsync(folder.Config, isDemo: true, started.SetResult, ending.Token);
    }

    public Simulator Simulator { get; }

    /// <summary>Ends when the daemon does.</summary>
    public Task Serving { get; }

    public GroundClient Client => client ?? throw new InvalidOperationException("The stack has not started.");

    /// <summary>Returns once the vehicle is ready and knows the course's threats.</summary>
    public static Task<DemoStack> StartAsync(DemoFolder folder, Terminal terminal)
    {
        Simulator simulator = new SimulatedRig(folder.Config, terminal.Warn).OpenPorts();
        return StartAsync(folder, simulator, terminal);
    }

    /// <summary>The same, with a simulator whose ports are open. The stack runs it and disposes of it.</summary>
    public static async Task<DemoStack> StartAsync(DemoFolder folder, Simulator simulator, Terminal terminal)
    {
        var stack = new DemoStack(folder, simulator, terminal);
        try
        {
            await stack.UnlessAPartFailsAsync(stack.started.Task);
            stack.client = await GroundClient.ConnectAsync(folder.Config.Link, folder.Config.VehicleId, terminal.Stop);
            await stack.UnlessAPartFailsAsync(stack.AwaitReadyAsync(terminal));
            await stack.client.OrderAsync(
                "setThreats",
                json => PlanJson.WriteThreats(json, folder.Scenario.Threats),
                terminal.Stop
            );
            return stack;
        }
        catch
        {
            await stack.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        using (ending)
        using (Simulator)
        using (client)
        {
            await ending.CancelAsync();
            await Task.WhenAll(simulating, Serving);
        }
    }

    /// <summary>Waits for a step of the start, but throws at once if the daemon or the simulator ends first.</summary>
    private async Task UnlessAPartFailsAsync(Task step)
    {
        Task first = await Task.WhenAny(step, Serving, simulating);
        await first;

        // A part ends without a failure only when it has been told to.
        ending.Token.ThrowIfCancellationRequested();
    }

    private async Task AwaitReadyAsync(Terminal terminal)
    {
        var readiness = new DemoReadiness(terminal.Warn);
        var clock = new MonotonicClock();
        TimeSpan timeout = TimeSpan.FromSeconds(DemoReadiness.GiveUpSeconds);
        CancellationToken stop = ending.Token;
        JsonObject? state = null;
        do
        {
            JsonObject? previous = state;
            state = await Client.AwaitAsync(Topic.State, next => next != previous, stop, timeout);
        } while (!readiness.Check(state, clock.Now()));
    }
}
