using System.Text.Json.Nodes;
using VehiclePlanner.Link;
using VehiclePlanner.Simulation;

namespace VehiclePlanner;

/// <summary>The simulator and the daemon in this process, talking through real ports, with a ground client connected.</summary>
internal sealed class DemoStack : IAsyncDisposable
{
    private readonly CancellationTokenSource ending;
    private readonly TaskCompletionSource started = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Task simulating;
    private GroundClient? client;

    private DemoStack(DemoFolder folder, Terminal terminal)
    {
        Simulator = new SimulatedRig(folder.Config, terminal.Warn).OpenPorts();
        ending = CancellationTokenSource.CreateLinkedTokenSource(terminal.Stop);
        simulating = Threads.Start("simulator", () => Simulator.Run(ending.Token));
        Serving = ServiceHost.RunDaemonAsync(folder.Config, isDemo: true, started.SetResult, ending.Token);
    }

    public Simulator Simulator { get; }

    /// <summary>Ends when the daemon does.</summary>
    public Task Serving { get; }

    public GroundClient Client => client ?? throw new InvalidOperationException("The stack has not started.");

    /// <summary>Returns once the vehicle is ready and knows the course's threats.</summary>
    public static async Task<DemoStack> StartAsync(DemoFolder folder, Terminal terminal)
    {
        var stack = new DemoStack(folder, terminal);
        try
        {
            await await Task.WhenAny(stack.started.Task, stack.Serving);
            stack.client = await GroundClient.ConnectAsync(folder.Config.Link, folder.Config.VehicleId, terminal.Stop);
            await stack.client.AwaitAsync(
                Topic.State,
                state => state["problems"] is JsonArray { Count: 0 },
                terminal.Stop,
                TimeSpan.FromSeconds(30)
            );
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
}
