using System.Globalization;
using System.Text.RegularExpressions;

namespace VehiclePlanner.Hil;

/// <summary>
/// The published daemon. Everything is done to it through a shell, so that it can as well be on another computer.
/// </summary>
internal sealed class DaemonUnderTest(string[] shell, string binary) : IDaemon, IAsyncDisposable
{
    private const int PatienceSeconds = 30;
    private const int PollMilliseconds = 10;

    private readonly List<Child> runs = [];
    private string processId = "";

    /// <summary>A temporary folder where the daemon is.</summary>
    public string Folder { get; private set; } = "";

    public bool IsRunning => runs.Count > 0 && !runs[^1].HasExited;

    public string Log => string.Join('\n', runs.Select(run => run.Error));

    public static string NameOf(Signal signal) => signal.ToString().ToUpperInvariant();

    public async Task MakeFolderAsync() => Folder = await RunAsync("mktemp -d -t vehicle-planner-bench-XXXXXX");

    public Task PutAsync(string name, byte[] content) => RunAsync($"cat > {Quoted($"{Folder}/{name}")}", content);

    public async Task StartAsync()
    {
        // The shell prints its process id, and then becomes the daemon.
        Child run = StartShell($"echo $$; exec {Quoted(binary)} run --config {Quoted($"{Folder}/vehicle.json")}");
        runs.Add(run);
        processId = "";
        for (int waitedMs = 0; run.Out == ""; waitedMs += PollMilliseconds)
        {
            if (waitedMs >= 1000 * PatienceSeconds || !IsRunning)
                throw new IOException($"The daemon did not start: {Log}");
            await Task.Delay(PollMilliseconds);
        }

        processId = run.Out;
    }

    public async Task<int?> SignalAsync(Signal signal)
    {
        await RunAsync($"kill -{NameOf(signal)} {processId}");
        if (signal is Signal.Kill or Signal.Term)
            return await runs[^1].ExitAsync(PatienceSeconds);
        return null;
    }

    public async Task<Usage> MeasureAsync(double time)
    {
        string proc = $"/proc/{processId}";
        string status = await RunAsync($"cat {proc}/status; echo Descriptors: $(ls {proc}/fd | wc -l)");
        double megabytes = NumberIn(status, "VmRSS") / 1024.0;
        return new Usage(time, megabytes, NumberIn(status, "Threads"), NumberIn(status, "Descriptors"));
    }

    /// <summary>Lets the daemon stop the wheels itself. Ending the shell would not reach another computer.</summary>
    public async Task StopAsync()
    {
        if (processId == "")
            return;

        // Ctrl+C or a broken connection ends the shell and leaves the daemon.
        // Its folder tells it from a later process with the same id.
        string isTheDaemon = $"grep -qsF {Quoted(Folder)} /proc/{processId}/cmdline";
        await RunAsync($"if {isTheDaemon}; then kill -CONT {processId}; kill -TERM {processId}; fi");
        await runs[^1].ExitAsync(PatienceSeconds);
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        foreach (Child run in runs)
            run.Dispose();
        if (Folder != "")
            await RunAsync($"rm -r {Quoted(Folder)}");
    }

    private static string Quoted(string text) => $"'{text.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    private static int NumberIn(string status, string name)
    {
        Match found = Regex.Match(status, $@"{name}:\s*(\d+)");
        if (!found.Success)
            throw new IOException($"The daemon has no {name}; it may have ended.");
        return int.Parse(found.Groups[1].Value, CultureInfo.InvariantCulture);
    }

    private Child StartShell(string command) => new(shell[0], [.. shell[1..], command]);

    private async Task<string> RunAsync(string command, byte[]? input = null)
    {
        using Child child = StartShell(command);
        await using (Stream pipe = child.Input)
            await pipe.WriteAsync(input);
        if (await child.ExitAsync(PatienceSeconds) != 0)
            throw new IOException($"'{command}' failed where the daemon is: {child.Error}");
        return child.Out;
    }
}
