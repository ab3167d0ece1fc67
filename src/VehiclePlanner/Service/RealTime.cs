using System.Runtime.InteropServices;

namespace VehiclePlanner;

/// <summary>
/// Asks the kernel to keep the control loop from waiting for other programs or for swap. A refusal is only a warning.
/// </summary>
internal sealed partial class RealTime(Action<string> warn)
{
    /// <summary>
    /// Below the kernel's interrupt threads at 50, which bring the sensors' bytes. The unit's LimitRTPRIO is the same.
    /// </summary>
    private const int Priority = 20;

    private int refusals;

    /// <summary>Only pages in use are locked, since the planner reserves far more than it touches.</summary>
    public void LockMemory()
    {
        const int current = 1;
        const int future = 2;
        const int onFault = 4;
        if (LockAll(current | future | onFault) == 0)
            return;
        string cause = Marshal.GetLastPInvokeErrorMessage();
        warn($"Memory is not locked ({cause}), so swapping can delay the control loop. Set LimitMEMLOCK=infinity.");
    }

    public void RaiseThisThread()
    {
        const int thisThread = 0;
        const int fifo = 1;
        const int notInherited = 0x40000000;

        // A thread that starts a collection spins until the others have run, which on one core they then could not.
        if (Environment.ProcessorCount < 2)
        {
            WarnOfPriorityOnce("there is only one core");
            return;
        }

        if (SetScheduler(thisThread, fifo | notInherited, Priority) != 0)
            WarnOfPriorityOnce(Marshal.GetLastPInvokeErrorMessage());
    }

    private void WarnOfPriorityOnce(string cause)
    {
        bool isFirstRefusal = Interlocked.Increment(ref refusals) == 1;
        if (!isFirstRefusal)
            return;
        warn(
            $"There is no real-time priority ({cause}), so other programs can delay the control loop. "
                + $"It needs LimitRTPRIO={Priority}."
        );
    }

    [LibraryImport("libc", EntryPoint = "mlockall", SetLastError = true)]
    private static partial int LockAll(int flags);

    [LibraryImport("libc", EntryPoint = "sched_setscheduler", SetLastError = true)]
    private static partial int SetScheduler(int thread, int policy, in int priority);
}
