using System.Globalization;
using System.Text.RegularExpressions;

namespace VehiclePlanner.Hil;

internal readonly record struct Usage(double Time, double Megabytes, int Threads, int Descriptors);

/// <summary>The published daemon. Everything is done to it through a shell, so that it can as well be on another computer.</summary>
internal sealed class DaemonUnderTest(string[] shell, string binary) : IAsyncDisposable
{
    private readonly List<Child> runs = [];
    private string id = "";

    /// <summary>A temporary folder where the daemon is.</summary>
    public string Folder { get; private set; } = "";

    public bool IsRunning => runs is [.., { HasExited: false }];

    public string Log => string.Join('\n', runs.Select(run => run.Error));

    public async Task MakeFolderAsync() => Folder = await RunAsync("mktemp -d -t vehicle-planner-bench-XXXXXX");

    public Task PutAsync(string name, byte[] content) => RunAsync($"cat > {Quoted($"{Folder}/{name}")}", content);

    public async Task StartAsync()
    {
        runs.Add(
            new(
                shell[0],
                [.. shell[1..], $"echo $$; exec {Quoted(binary)} run --config {Quoted($"{Folder}/vehicle.json")}"]
            )
        );
        for (int waits = 0; (id = runs[^1].Out) == ""; waits++)
            await (
                waits < 3000 && IsRunning ? Task.Delay(10) : throw new IOException($"The daemon did not start: {Log}")
            );
    }

    /// <summary>After KILL or TERM, waits for the end and returns the exit code.</summary>
    public async Task<int?> SignalAsync(string signal)
    {
        await RunAsync($"kill -{signal} {id}");
        return signal is "KILL" or "TERM" ? await runs[^1].ExitAsync(seconds: 30) : null;
    }

    public async Task<Usage> MeasureAsync(double time)
    {
        string facts = await RunAsync($"cat /proc/{id}/status; echo Descriptors: $(ls /proc/{id}/fd | wc -l)");
        int Fact(string name) =>
            Regex.Match(facts, $@"{name}:\s*(\d+)") is { Success: true } found
                ? int.Parse(found.Groups[1].Value, CultureInfo.InvariantCulture)
                : throw new IOException($"The daemon has no {name}; it may have ended.");
        return new(time, Fact("VmRSS") / 1024.0, Fact("Threads"), Fact("Descriptors"));
    }

    /// <summary>Lets the daemon stop the wheels itself. Ending the shell would not reach another computer.</summary>
    public async Task StopAsync()
    {
        if (id == "")
            return;

        // Ctrl+C or a broken connection ends the shell and leaves the daemon. Its folder tells it from a later process with its id.
        await RunAsync($"if grep -qsF {Quoted(Folder)} /proc/{id}/cmdline; then kill -CONT {id}; kill -TERM {id}; fi");
        await runs[^1].ExitAsync(seconds: 30);
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        runs.ForEach(run => run.Dispose());
        if (Folder != "")
            await RunAsync($"rm -r {Quoted(Folder)}");
    }

    private static string Quoted(string text) => $"'{text.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    private async Task<string> RunAsync(string command, byte[]? input = null)
    {
        using var child = new Child(shell[0], [.. shell[1..], command]);
        await using (Stream pipe = child.Input)
            await pipe.WriteAsync(input);
        return await child.ExitAsync(seconds: 30) == 0
            ? child.Out
            : throw new IOException($"'{command}' failed where the daemon is: {child.Error}");
    }
}
