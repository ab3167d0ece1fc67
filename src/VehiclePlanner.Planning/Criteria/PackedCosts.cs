using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace VehiclePlanner.Planning;

/// <summary>
/// A label's costs as one value that stays in vector registers. In memory it is a row of longs, padded with zeros.
/// </summary>
internal interface IPackedCosts<T>
    where T : unmanaged, IPackedCosts<T>
{
    static abstract T Sum(in T a, in T b);

    static abstract T Min(in T a, in T b);

    /// <summary>Has a negative element if any cost is above its bound.</summary>
    static abstract Vector128<long> Margins(in T costs, in T bounds);
}

internal static class PackedCosts
{
    /// <summary>The longs that hold so many costs: 4, 8 or 12.</summary>
    public static int RowLength(int criteria) => (criteria + 3) / 4 * 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsWithin<T>(in T costs, in T bounds)
        where T : unmanaged, IPackedCosts<T> => T.Margins(costs, bounds).ExtractMostSignificantBits() == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<long> AsRow<T>(ref T costs)
        where T : unmanaged, IPackedCosts<T> => MemoryMarshal.Cast<T, long>(new Span<T>(ref costs));

    /// <summary>Packs costs that have no padding yet.</summary>
    public static T Of<T>(ReadOnlySpan<long> costs)
        where T : unmanaged, IPackedCosts<T>
    {
        T packed = default;
        costs.CopyTo(AsRow(ref packed));
        return packed;
    }
}

/// <summary>Two vectors of 128 bits, which every supported CPU has.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct FourCosts(Vector128<long> Low, Vector128<long> High) : IPackedCosts<FourCosts>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourCosts Sum(in FourCosts a, in FourCosts b) => new(a.Low + b.Low, a.High + b.High);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourCosts Min(in FourCosts a, in FourCosts b) =>
        new(Vector128.Min(a.Low, b.Low), Vector128.Min(a.High, b.High));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<long> Margins(in FourCosts costs, in FourCosts bounds) =>
        (bounds.Low - costs.Low) | (bounds.High - costs.High);
}

/// <summary>Four costs more than <typeparamref name="T"/> has.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct FourMore<T>(FourCosts First, T Rest) : IPackedCosts<FourMore<T>>
    where T : unmanaged, IPackedCosts<T>
{
    public static FourMore<T> Sum(in FourMore<T> a, in FourMore<T> b) =>
        new(FourCosts.Sum(a.First, b.First), T.Sum(a.Rest, b.Rest));

    public static FourMore<T> Min(in FourMore<T> a, in FourMore<T> b) =>
        new(FourCosts.Min(a.First, b.First), T.Min(a.Rest, b.Rest));

    public static Vector128<long> Margins(in FourMore<T> costs, in FourMore<T> bounds) =>
        FourCosts.Margins(costs.First, bounds.First) | T.Margins(costs.Rest, bounds.Rest);
}
