using System.Runtime.ExceptionServices;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>
/// Runs the second job on a thread of its own. The daemon does not, to leave a core to its control loop.
/// </summary>
internal sealed class TwoCores : ICores
{
    public static ICores IfPresent { get; } = Environment.ProcessorCount > 1 ? new TwoCores() : OneCore.Instance;

    public void RunBoth(Action first, Action second)
    {
        // Whichever thread asks first runs the job, so a busy second core holds nothing up by starting late.
        var job = new Lazy<Exception?>(() => FailureOf(second));
        new Thread(() => _ = job.Value) { IsBackground = true }.Start();
        first();
        if (job.Value is { } failure)
            ExceptionDispatchInfo.Throw(failure);
    }

    private static Exception? FailureOf(Action job)
    {
        try
        {
            job();
            return null;
        }
        catch (Exception failure)
        {
            return failure;
        }
    }
}
