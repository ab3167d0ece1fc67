using System.Buffers.Binary;

namespace VehiclePlanner.Sites;

/// <summary>How the numbers in an unpacked row are written.</summary>
/// <param name="Bits">Of each.</param>
/// <param name="Format">Unsigned, signed or floating.</param>
/// <param name="Predictor">Whether each is stored as its difference from the one before.</param>
/// <param name="Stride">The samples of one pixel.</param>
/// <param name="IsBigEndian">The file's byte order.</param>
internal sealed record TiffSamples(int Bits, int Format, int Predictor, int Stride, bool IsBigEndian)
{
    public const int Unsigned = 1;
    public const int Floating = 3;
    public const int NoPredictor = 1;

    private const int Signed = 2;
    private const int WholePredictor = 2;
    private const int FloatPredictor = 3;

    public bool IsRead
    {
        get
        {
            if (Predictor is < NoPredictor or > FloatPredictor || Format is < Unsigned or > Floating)
                return false;
            if (Format == Floating)
                return Bits is 16 or 32 or 64;
            return IsWholeBytes || (Format == Unsigned && Predictor == NoPredictor && Bits is >= 1 and < 32);
        }
    }

    private bool IsWholeBytes => Bits is 8 or 16 or 32 or 64;

    private int Size => Bits / 8;

    /// <summary>Up to 32 bits, the highest first.</summary>
    public static long ReadBits(ReadOnlySpan<byte> bytes, long position, int count)
    {
        int end = (int)((position + count + 7) / 8);
        long value = 0;
        for (int index = (int)(position / 8); index < end; index++)
            value = (value << 8) | bytes[index];
        return (value >> (int)(8L * end - position - count)) & ((1L << count) - 1);
    }

    /// <summary>Turns a row as it was stored into plain samples with the lowest byte first.</summary>
    public void Restore(Span<byte> row)
    {
        if (!IsWholeBytes)
            return;
        if (Predictor == FloatPredictor)
        {
            RestoreFloats(row);
            return;
        }

        for (int start = 0; IsBigEndian && start < row.Length; start += Size)
            row.Slice(start, Size).Reverse();
        for (int start = Stride * Size; Predictor == WholePredictor && start < row.Length; start += Size)
        {
            int carry = 0;
            for (int index = start; index < start + Size; index++)
            {
                int sum = row[index] + row[index - Stride * Size] + carry;
                row[index] = (byte)sum;
                carry = sum >> 8;
            }
        }
    }

    /// <summary>One sample of a restored row.</summary>
    public double At(ReadOnlySpan<byte> row, int index)
    {
        if (!IsWholeBytes)
            return ReadBits(row, (long)index * Bits, Bits);
        ReadOnlySpan<byte> bytes = row[(index * Size)..];
        return (Format, Bits) switch
        {
            (Floating, 16) => (double)BinaryPrimitives.ReadHalfLittleEndian(bytes),
            (Floating, 32) => BinaryPrimitives.ReadSingleLittleEndian(bytes),
            (Floating, _) => BinaryPrimitives.ReadDoubleLittleEndian(bytes),
            (Signed, 8) => (sbyte)bytes[0],
            (Signed, 16) => BinaryPrimitives.ReadInt16LittleEndian(bytes),
            (Signed, 32) => BinaryPrimitives.ReadInt32LittleEndian(bytes),
            (Signed, _) => BinaryPrimitives.ReadInt64LittleEndian(bytes),
            (_, 8) => bytes[0],
            (_, 16) => BinaryPrimitives.ReadUInt16LittleEndian(bytes),
            (_, 32) => BinaryPrimitives.ReadUInt32LittleEndian(bytes),
            _ => BinaryPrimitives.ReadUInt64LittleEndian(bytes),
        };
    }

    /// <summary>The row holds every sample's highest byte, then every second highest, and so on, as differences.</summary>
    private void RestoreFloats(Span<byte> row)
    {
        for (int index = Stride; index < row.Length; index++)
            row[index] += row[index - Stride];
        byte[] planes = row.ToArray();
        int count = row.Length / Size;
        for (int sample = 0; sample < count; sample++)
        for (int place = 0; place < Size; place++)
            row[sample * Size + place] = planes[(Size - 1 - place) * count + sample];
    }
}
