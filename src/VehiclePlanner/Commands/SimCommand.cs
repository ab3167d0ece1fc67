using System.CommandLine;
using VehiclePlanner.Simulation;

namespace VehiclePlanner;

internal static class SimCommand
{
    public static Verb Create(Terminal terminal)
    {
        var verb = new Verb(
            "sim",
            "Play the devices that a configuration names, for a daemon to connect to.",
            "sim --config config/demo.json"
        );
        Func<ParseResult, VehicleConfig> config = VehicleConfig.AddFlag(verb, terminal);
        return verb.Does(parsed =>
        {
            var rig = new SimulatedRig(config(parsed), terminal.Warn);
            CancellationToken stop = terminal.Stop;
            using Simulator simulator = rig.OpenPorts();
            foreach (var device in rig.Devices)
                terminal.Error.WriteLine($"The simulated {device.Name} is at {device.Address}.");
            terminal.Error.WriteLine("Ctrl+C stops the simulator.");
            simulator.Run(stop);
            return ExitCode.Done;
        });
    }
}
