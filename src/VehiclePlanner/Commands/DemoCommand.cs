using System.CommandLine;
using System.ComponentModel;
using System.Diagnostics;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

internal static class DemoCommand
{
    public static Verb Create(Terminal terminal)
    {
        var verb = new Verb(
            "demo",
            "Start a simulated Husky with its daemon, a broker and the station. It needs no files.",
            "demo --port 8080"
        );
        Func<ParseResult, bool> headless = verb.Switch("--headless", "Run one mission, print how it went, and exit.");
        Func<ParseResult, Field?> port = verb.Flag("--port", "N", "The station's port. Default: any that is free.");
        return verb.DoesAsync(async parsed =>
        {
            using var folder = new DemoFolder(port(parsed)?.Integer(1, ushort.MaxValue) ?? 0);
            await using DemoStack stack = await DemoStack.StartAsync(folder, terminal);
            if (headless(parsed))
                return await new DemoMission(stack.Client, folder, stack.Simulator, terminal).RunAsync();

            Task station = ServiceHost.RunStationAsync(
                folder.Config,
                at => stack.Simulator.Change(world => world.ToggleDrum(at)),
                address => Invite(address, folder, terminal),
                terminal.Stop
            );
            Task firstToEnd = await Task.WhenAny(stack.Serving, station);
            await firstToEnd;
            return ExitCode.Done;
        });
    }

    private static void Invite(string address, DemoFolder folder, Terminal terminal)
    {
        terminal.Out.WriteLine($"Open {address}");
        terminal.Error.WriteLine($"Click a goal, such as {folder.Scenario.Goal}, choose a route, and press Go.");
        terminal.Error.WriteLine(
            $"From a shell: vehicle-planner watch --port {folder.Config.Link.Port}. Ctrl+C ends the demo."
        );
        if (HasDesktop() && !Console.IsOutputRedirected)
            OpenBrowser(address);
    }

    private static bool HasDesktop() =>
        Environment.GetEnvironmentVariable("DISPLAY") is not null
        || Environment.GetEnvironmentVariable("WAYLAND_DISPLAY") is not null;

    private static void OpenBrowser(string address)
    {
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
