using System.Globalization;

namespace VehiclePlanner.Devices;

/// <summary>
/// Finds sentences from '$' to the end of the checksum, which is required. Line ends mean nothing, as binary data may
/// surround them.
/// </summary>
internal sealed class NmeaFramer() : Framer(MaxSentenceBytes)
{
    private const int MaxSentenceBytes = 256;

    // The '$' and an address such as GPGGA.
    private const int AddressBytes = 6;
    private const int ChecksumDigits = 2;

    protected override int Measure(ReadOnlySpan<byte> bytes, int examined)
    {
        if (bytes[0] != '$')
            return NotAFrame;
        int star = 1;
        while (star < bytes.Length && bytes[star] != '*')
        {
            // Binary data holds a '$' now and then, so only what got past its address counts as a damaged sentence.
            if (!MayBeInSentence(bytes[star]))
                return star > AddressBytes ? Damaged : NotAFrame;
            star++;
        }

        int length = star + 1 + ChecksumDigits;
        if (length > bytes.Length)
            return Incomplete;
        if (star < AddressBytes)
            return Damaged;
        ReadOnlySpan<byte> digits = bytes.Slice(star + 1, ChecksumDigits);
        bool isHex = byte.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out byte sum);
        return isHex && sum == Xor(bytes[1..star]) ? length : Damaged;
    }

    private static bool MayBeInSentence(byte value) => value >= ' ' && value <= '~' && value != '$';
}
