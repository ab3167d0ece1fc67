using System.Globalization;

namespace VehiclePlanner.Devices;

/// <summary>
/// Finds sentences from '$' to the end of the checksum, which is required. Line ends mean nothing, as binary data may surround them.
/// </summary>
internal sealed class NmeaFramer() : Framer(LongestSentence)
{
    private const int LongestSentence = 256;

    protected override int Measure(ReadOnlySpan<byte> bytes, int examined)
    {
        if (bytes[0] != '$')
            return NotAFrame;
        int star = 1;
        for (; star < bytes.Length && bytes[star] != '*'; star++)
        {
            if (bytes[star] is < (byte)' ' or > (byte)'~' or (byte)'$')
                return star > 6 ? Damaged : NotAFrame;
        }

        if (star + 3 > bytes.Length)
            return Incomplete;
        return
            star > 5
            && byte.TryParse(
                bytes.Slice(star + 1, 2),
                NumberStyles.AllowHexSpecifier,
                CultureInfo.InvariantCulture,
                out byte sum
            )
            && sum == Xor(bytes[1..star])
            ? star + 3
            : Damaged;
    }
}
