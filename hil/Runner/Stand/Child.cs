using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace VehiclePlanner.Hil;

/// <summary>A process that the bench or a test started, with all that it has printed.</summary>
internal sealed class Child : IDisposable
{
    private readonly Process process;
    private readonly ConcurrentQueue<string?> output = [];
    private readonly ConcurrentQueue<string?> errors = [];

    public Child(string program, IEnumerable<string> arguments, params (string Name, string? Value)[] environment)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach ((string name, string? value) in environment)
            start.Environment[name] = value;
        try
        {
            process = Process.Start(start) ?? throw new IOException($"{program} did not start.");
        }
        catch (Win32Exception error)
        {
            throw new IOException($"{program} cannot be started: {error.Message}");
        }

        process.OutputDataReceived += (_, line) => output.Enqueue(line.Data);
        process.ErrorDataReceived += (_, line) => errors.Enqueue(line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    /// <summary>The checkout that this program was built in.</summary>
    public static string Checkout { get; } = Path.GetFullPath("../../../..", AppContext.BaseDirectory);

    /// <summary>The published binary, unless PLANNER_BINARY names another.</summary>
    public static string Binary =>
        Environment.GetEnvironmentVariable("PLANNER_BINARY")
        ?? Path.Combine(Checkout, "artifacts", RuntimeTarget, "vehicle-planner");

    public static string RuntimeTarget => $"linux-{RuntimeInformation.OSArchitecture}".ToLowerInvariant();

    /// <summary>
    /// Goes before a command to deny it real-time priority. A real-time thread that starts a collection spins until all
    /// other threads have run, so one such daemon on each core stops everything.
    /// </summary>
    public static string[] WithoutRealTime =>
        Environment.IsPrivilegedProcess
            ? ["prlimit", "--rtprio=0", "setpriv", "--inh-caps=-sys_nice", "--bounding-set=-sys_nice"]
            : ["prlimit", "--rtprio=0"];

    public int Id => process.Id;

    public Stream Input => process.StandardInput.BaseStream;

    public string Out => string.Join('\n', output).TrimEnd();

    public string Error => string.Join('\n', errors).TrimEnd();

    public bool HasExited => process.HasExited;

    public static Child Planner(params string[] arguments) => new(Binary, arguments);

    /// <summary>The published binary, for a computer that may be running other daemons.</summary>
    public static Child PlannerWithoutRealTime(string[] arguments, params (string Name, string? Value)[] environment)
    {
        string[] command = [.. WithoutRealTime, Binary, .. arguments];
        return new Child(command[0], command[1..], environment);
    }

    public static Child Mosquitto(string configPath) =>
        new(File.Exists("/usr/sbin/mosquitto") ? "/usr/sbin/mosquitto" : "mosquitto", ["-c", configPath]);

    public static async Task<(int Code, string Out, string Error)> RunAsync(string program, params string[] arguments)
    {
        using var child = new Child(program, arguments);
        int code = await child.ExitAsync();
        return (code, child.Out, child.Error);
    }

    public async Task<int> ExitAsync(int seconds = 180)
    {
        await process.WaitForExitAsync().WaitAsync(TimeSpan.FromSeconds(seconds));
        return process.ExitCode;
    }

    public void Kill() => process.Kill();

    public Task SignalAsync(string signal) => RunAsync("bash", "-c", $"kill -{signal} {process.Id}");

    public async Task<int> StopAsync()
    {
        await SignalAsync("TERM");
        return await ExitAsync();
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }
}
