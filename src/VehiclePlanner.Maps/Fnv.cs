namespace VehiclePlanner.Maps;

/// <summary>
/// FNV-1a. It guards against mix-ups, not forgery; a cryptographic hash would make every command need OpenSSL.
/// </summary>
internal static class Fnv
{
    public const ulong Seed = 0xCBF29CE484222325;
    private const ulong Prime = 0x100000001B3;

    public static ulong Mix(ulong hash, ReadOnlySpan<byte> bytes)
    {
        foreach (byte value in bytes)
            hash = (hash ^ value) * Prime;
        return hash;
    }
}
