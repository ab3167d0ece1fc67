using System.Collections.Concurrent;
using System.Diagnostics;

namespace VehiclePlanner.Hil;

/// <summary>A process that a test started, with all that it has printed.</summary>
internal sealed class Child : IDisposable
{
    private readonly Process process;
    private readonly ConcurrentQueue<string> output = [], errors = [];

    public Child(string program, IEnumerable<string> arguments, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        foreach ((string name, string value) in environment)
            start.Environment[name] = value;
        process = Process.Start(start);
        process.OutputDataReceived += (_, line) => output.Enqueue(line.Data);
        process.ErrorDataReceived += (_, line) => errors.Enqueue(line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    /// <summary>The published binary, unless PLANNER_BINARY names another.</summary>
    public static string Binary
    {
        get
        {
            string path = Environment.GetEnvironmentVariable("PLANNER_BINARY") ?? Repository.PathOf("artifacts/linux-x64/vehicle-planner");
            Assert.True(File.Exists(path), $"{path} is missing; run ./publish.sh first.");
            return path;
        }
    }

    public string Out => string.Join('\n', output).TrimEnd();

    public string Error => string.Join('\n', errors).TrimEnd();

    public bool HasExited => process.HasExited;

    public static Child Planner(params string[] arguments) => new(Binary, arguments);

    public static async Task<(int Code, string Out, string Error)> RunAsync(string program, params string[] arguments)
    {
        using var child = new Child(program, arguments);
        return (await child.ExitAsync(), child.Out, child.Error);
    }

    public async Task<int> ExitAsync(int seconds = 120)
    {
        await process.WaitForExitAsync(Repository.Cancel).WaitAsync(TimeSpan.FromSeconds(seconds), Repository.Cancel);
        return process.ExitCode;
    }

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
