namespace VehiclePlanner;

internal static class Threads
{
    /// <summary>
    /// Runs a loop on a named thread of its own. The task ends as the loop does, with its exception if it threw one.
    /// </summary>
    public static Task Start(string name, Action loop, RealTime? realTime = null) =>
        Task.Factory.StartNew(
            () =>
            {
                Thread.CurrentThread.Name = name;
                realTime?.RaiseThisThread();
                loop();
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
            TaskScheduler.Default
        );
}
