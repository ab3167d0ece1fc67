using System.Runtime.ExceptionServices;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>Runs the second job on a thread of its own. The daemon does not, to leave a core to its control loop.</summary>
internal sealed class TwoCores : ICores
{
    public static ICores IfPresent { get; } = Environment.ProcessorCount > 1 ? new TwoCores() : OneCore.Instance;

    public void RunBoth(Action first, Action second)
    {
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(() =>
        {
            try
            {
                second();
            }
            catch (Exception exception)
            {
                failure = ExceptionDispatchInfo.Capture(exception);
            }
        });
        thread.Start();
        try
        {
            first();
        }
        finally
        {
            thread.Join();
        }

        failure?.Throw();
    }
}
