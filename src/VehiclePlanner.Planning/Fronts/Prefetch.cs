using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace VehiclePlanner.Planning;

/// <summary>
/// A graph outgrows the processor's cache, so the searches ask for a node's arcs when they queue the node.
/// </summary>
internal static class Prefetch
{
    private const int LineBytes = 64;
    private const int MaxBytes = 8 * LineBytes;

    /// <summary>
    /// Only a hint: it reads nothing and cannot fault, even if the array moves. It does nothing on ARM.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Items<T>(T[] array, int first, int count)
        where T : unmanaged
    {
        if (!Sse.IsSupported)
            return;
        byte* start = (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(array)) + (nint)first * sizeof(T);
        byte* end = start + Math.Min(count * sizeof(T), MaxBytes) + LineBytes - 1;
        for (byte* line = start; line < end; line += LineBytes)
            Sse.Prefetch1(line);
    }
}
