using System.CommandLine;
using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;
using VehiclePlanner.Simulation;

namespace VehiclePlanner;

internal static class DemoCommand
{
    public static Verb Create(Terminal terminal)
    {
        var verb = new Verb("demo", "Start a simulated Husky with its daemon, a broker and the station. It needs no files.", "demo --port 8080");
        Func<ParseResult, bool> headless = verb.Switch("--headless", "Run one mission, print how it went, and exit.");
        Func<ParseResult, Field?> port = verb.Flag("--port", "N", "The station's port. Default: any that is free.");
        return verb.DoesAsync(async parsed =>
        {
            using var ending = CancellationTokenSource.CreateLinkedTokenSource(terminal.Stop);
            using var folder = new DemoFolder(port(parsed)?.Integer(1, 65535) ?? 0);
            using Simulator simulator = new SimulatedRig(folder.Config, terminal.Warn).OpenPorts();
            var started = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            Task simulating = Threads.Start("simulator", () => simulator.Run(ending.Token));
            Task serving = ServiceHost.RunDaemonAsync(folder.Config, LogLevel.Error, started.SetResult, ending.Token), showing = Task.CompletedTask;
            try
            {
                await await Task.WhenAny(started.Task, serving);
                using GroundClient client = await GroundClient.ConnectAsync(folder.Config.Link, folder.Config.VehicleId, ending.Token);
                await client.AwaitAsync(Topic.State, state => state["problems"] is JsonArray { Count: 0 }, ending.Token, TimeSpan.FromSeconds(30));
                await client.OrderAsync("setThreats", json => PlanJson.WriteThreats(json, folder.Scenario.Threats), ending.Token);
                if (headless(parsed))
                    return await new DemoMission(client, folder, simulator, terminal).RunAsync();
                showing = ServiceHost.RunStationAsync(
                    folder.Config, at => simulator.Change(world => world.ToggleDrum(at)), address => Invite(address, folder, terminal), ending.Token);
                await Task.WhenAny(showing, serving);
                return ExitCode.Done;
            }
            finally
            {
                await ending.CancelAsync();
                await Task.WhenAll(simulating, serving, showing);
            }
        });
    }

    private static void Invite(string address, DemoFolder folder, Terminal terminal)
    {
        terminal.Out.WriteLine($"Open {address}");
        terminal.Error.WriteLine($"Click a goal, such as {folder.Scenario.Goal}, choose a route, and press Go.");
        terminal.Error.WriteLine($"From a shell: vehicle-planner watch --port {folder.Config.Link.Port}. Ctrl+C ends the demo.");
        if ((Environment.GetEnvironmentVariable("DISPLAY") ?? Environment.GetEnvironmentVariable("WAYLAND_DISPLAY")) is null || Console.IsOutputRedirected)
            return;
        try
        {
            Process.Start("xdg-open", address).Dispose();
        }
        catch (Win32Exception)
        {
            // There is no desktop helper; the address is printed.
        }
    }
}
