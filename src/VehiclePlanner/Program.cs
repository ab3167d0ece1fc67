using System.Runtime.InteropServices;
using VehiclePlanner;

using var stop = new CancellationTokenSource();
using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Request);
using PosixSignalRegistration terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Request);
var terminal = new Terminal(Console.Out, Console.Error, stop.Token);
return await CommandLine.RunAsync(args, terminal);

// A command that has something to tidy up gets the first signal. Any other signal ends the process at once.
void Request(PosixSignalContext signal)
{
    signal.Cancel = Terminal.IsStopAwaited && !stop.IsCancellationRequested;
    _ = stop.CancelAsync();
}
