using System.Runtime.InteropServices;

namespace VehiclePlanner;

/// <summary>
/// Sets the heap up for a process that makes one plan and ends. Collections and page faults are otherwise a third of
/// that plan's time. Each step is only a hint: if it fails, or the plan outgrows it, the heap works as usual.
/// </summary>
internal static partial class ShortLivedHeap
{
    // Several times what the default roadmap sets aside. Memory that is never touched costs nothing.
    private const long SmallObjectBytes = 32 << 20;
    private const long LargeObjectBytes = 256 << 20;
    private const long LeastMemoryBytes = 1 << 30;

    // Nearly all of the region of 32 MiB in which the runtime puts its first large objects.
    private const int FirstRegionBytes = (32 << 20) - (256 << 10);

    private const int HugePageBytes = 2 << 20;
    private const int AdvisedBytes = 512 << 20;

    // MADV_HUGEPAGE.
    private const int HugePageAdvice = 14;

    public static void Prepare()
    {
        if (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes < LeastMemoryBytes)
            return;
        nint heapStart = AddressOfANewObject();
        if (!GC.TryStartNoGCRegion(SmallObjectBytes + LargeObjectBytes, LargeObjectBytes) || !OperatingSystem.IsLinux())
            return;

        // A huge page needs memory that is mapped before it is touched. The call above has mapped all but the first
        // region of large objects, so that is used up.
        GC.KeepAlive(GC.AllocateUninitializedArray<byte>(FirstRegionBytes));
        _ = Advise(heapStart - heapStart % HugePageBytes, AdvisedBytes, HugePageAdvice);
    }

    private static nint AddressOfANewObject()
    {
        using var handle = new PinnedGCHandle<byte[]>(new byte[1]);
        unsafe
        {
            return (nint)handle.GetAddressOfArrayData();
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nint bytes, int advice);
}
