namespace VehiclePlanner.Hil;

internal enum Signal
{
    Kill,
    Term,
    Stop,
    Cont,
}

/// <summary>What the daemon holds at one time.</summary>
internal readonly record struct Usage(double Time, double Megabytes, int Threads, int Descriptors);

/// <summary>The daemon of a stand, through any number of restarts.</summary>
internal interface IDaemon
{
    bool IsRunning { get; }

    string Log { get; }

    Task StartAsync();

    /// <summary>After KILL or TERM, waits for the end and returns the exit code.</summary>
    Task<int?> SignalAsync(Signal signal);

    Task<Usage> MeasureAsync(double time);
}
