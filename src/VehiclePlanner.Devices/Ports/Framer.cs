namespace VehiclePlanner.Devices;

/// <summary>
/// Cuts a byte stream into frames, however it was split into reads. After anything that is not a good frame it looks again
/// from the very next byte, so that junk never costs a good frame.
/// </summary>
internal abstract class Framer(int longestFrame)
{
    protected const int Incomplete = 0;
    protected const int NotAFrame = -1;
    protected const int Damaged = -2;

    private readonly byte[] buffer = new byte[2 * longestFrame];
    private int start;
    private int end;
    private int examined;
    private bool hasEnded;

    public long JunkBytes { get; private set; }

    /// <summary>Frames that began well and then failed a check.</summary>
    public long DamagedFrames { get; private set; }

    public void Reset() => (start, end, examined, hasEnded) = (0, 0, 0, false);

    /// <summary>No more bytes will come, so a frame that waits for them is given up, and what lies behind its start is searched.</summary>
    public void End() => hasEnded = true;

    /// <summary>Takes the next frame, consuming <paramref name="input"/> as needed. The frame is valid until the next call.</summary>
    public bool TryRead(scoped ref ReadOnlySpan<byte> input, out ReadOnlySpan<byte> frame)
    {
        while (true)
        {
            int length = start == end ? Incomplete : Measure(buffer.AsSpan(start..end), examined);
            if (length > 0)
            {
                frame = buffer.AsSpan(start, length);
                (start, examined) = (start + length, 0);
                return true;
            }

            if (length < 0 || end - start >= longestFrame || (hasEnded && start < end))
            {
                DamagedFrames += length == NotAFrame ? 0 : 1;
                JunkBytes++;
                (start, examined) = (start + 1, 0);
                continue;
            }

            examined = end - start;
            frame = default;
            if (input.IsEmpty)
                return false;
            if (end == buffer.Length)
            {
                buffer.AsSpan(start).CopyTo(buffer);
                (start, end) = (0, end - start);
            }

            int taken = Math.Min(input.Length, Math.Min(buffer.Length - end, longestFrame - (end - start)));
            input[..taken].CopyTo(buffer.AsSpan(end));
            input = input[taken..];
            end += taken;
        }
    }

    /// <summary>The length of the frame that <paramref name="bytes"/> starts with, or one of the three constants.</summary>
    /// <param name="bytes">At least one.</param>
    /// <param name="examined">How many of them an earlier call found incomplete.</param>
    protected abstract int Measure(ReadOnlySpan<byte> bytes, int examined);

    protected static byte Xor(ReadOnlySpan<byte> bytes)
    {
        byte sum = 0;
        foreach (byte value in bytes)
            sum ^= value;
        return sum;
    }
}
