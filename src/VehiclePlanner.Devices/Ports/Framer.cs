namespace VehiclePlanner.Devices;

/// <summary>
/// Cuts a byte stream into frames, however it was split into reads. After anything that is not a good frame it looks
/// again from the very next byte, so that junk never costs a good frame.
/// </summary>
internal abstract class Framer(int maxFrameBytes)
{
    protected const int Incomplete = 0;
    protected const int NotAFrame = -1;
    protected const int Damaged = -2;

    // The bytes from start to end wait to become a frame.
    private readonly byte[] buffer = new byte[2 * maxFrameBytes];
    private int start;
    private int end;
    private int examined;
    private bool hasEnded;

    public long JunkBytes { get; private set; }

    /// <summary>Frames that began well and then failed a check.</summary>
    public long DamagedFrames { get; private set; }

    private int WaitingBytes => end - start;

    public void Reset()
    {
        start = 0;
        end = 0;
        examined = 0;
        hasEnded = false;
    }

    /// <summary>
    /// No more bytes will come, so a frame that waits for them is given up, and what lies behind its start is searched.
    /// </summary>
    public void End() => hasEnded = true;

    /// <summary>
    /// Takes the next frame, consuming <paramref name="input"/> as needed. The frame is valid until the next call.
    /// </summary>
    public bool TryRead(scoped ref ReadOnlySpan<byte> input, out ReadOnlySpan<byte> frame)
    {
        while (true)
        {
            int length = WaitingBytes == 0 ? Incomplete : Measure(buffer.AsSpan(start..end), examined);
            if (length > 0)
            {
                frame = buffer.AsSpan(start, length);
                Consume(length);
                return true;
            }

            bool cannotBeCompleted = WaitingBytes >= maxFrameBytes || (hasEnded && WaitingBytes > 0);
            if (length is NotAFrame or Damaged || cannotBeCompleted)
            {
                if (length != NotAFrame)
                    DamagedFrames++;
                JunkBytes++;
                Consume(1);
                continue;
            }

            examined = WaitingBytes;
            if (input.IsEmpty)
            {
                frame = default;
                return false;
            }

            int taken = Append(input);
            input = input[taken..];
        }
    }

    /// <summary>
    /// The length of the frame that <paramref name="bytes"/> starts with, or one of the three constants.
    /// </summary>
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

    private void Consume(int count)
    {
        start += count;
        examined = 0;
    }

    /// <returns>How many of the bytes were taken. No more than one frame's worth ever waits.</returns>
    private int Append(ReadOnlySpan<byte> input)
    {
        if (end == buffer.Length)
        {
            buffer.AsSpan(start).CopyTo(buffer);
            end -= start;
            start = 0;
        }

        int room = Math.Min(buffer.Length - end, maxFrameBytes - WaitingBytes);
        int taken = Math.Min(input.Length, room);
        input[..taken].CopyTo(buffer.AsSpan(end));
        end += taken;
        return taken;
    }
}
