namespace VehiclePlanner.Tests;

/// <summary>Joins a driver to a simulated device in memory.</summary>
internal sealed class Wire(DeviceSession session, SimulatedDevice device)
{
    private double reopenAt;
    private bool isOpen;

    public DeviceSession Session => session;

    public SimulatedDevice Device => device;

    public bool IsCut { get; set; }

    /// <summary>The driver does not run, and the device's bytes wait for it.</summary>
    public bool IsFrozen { get; set; }

    /// <summary>Changes what the device says on its way to the driver.</summary>
    public Func<byte[], byte[]> Tamper { get; set; }

    public List<byte> Sent { get; } = [];

    public static List<byte[]> Frames(Framer framer, byte[] bytes, Func<int> readSize)
    {
        List<byte[]> frames = [];
        int at = 0;
        int size = -1;
        while (size != 0)
        {
            size = Math.Min(readSize(), bytes.Length - at);
            ReadOnlySpan<byte> read = bytes.AsSpan(at, size);
            at += size;
            if (size == 0)
                framer.End();
            while (framer.TryRead(ref read, out ReadOnlySpan<byte> frame))
                frames.Add(frame.ToArray());
        }

        return frames;
    }

    /// <summary>The frames, having checked that they do not depend on how the bytes are split into reads.</summary>
    public static List<byte[]> FramesHoweverSplit(Func<Framer> framer, byte[] bytes)
    {
        List<byte[]> whole = Frames(framer(), bytes, () => int.MaxValue);
        var random = new Random(1);
        foreach (Func<int> readSize in (Func<int>[])[() => 1, () => 7, () => random.Next(1, 3000)])
            Assert.Equal(
                whole.Select(Convert.ToHexString),
                Frames(framer(), bytes, readSize).Select(Convert.ToHexString)
            );
        return whole;
    }

    public void Run(double from, double to)
    {
        for (double now = from; now < to; now += 0.02)
            Step(now);
    }

    public void Step(double now)
    {
        if (!isOpen && now >= reopenAt)
        {
            device.Connect();
            session.Begin(now);
            isOpen = true;
        }

        if (isOpen && !IsCut)
            device.Receive(session.Outgoing.WrittenSpan, now);
        if (Sent.Count < 100_000)
            Sent.AddRange(session.Outgoing.WrittenSpan);
        session.Outgoing.ResetWrittenCount();
        device.Advance(now);
        if (IsFrozen)
            return;
        if (isOpen)
        {
            session.Receive(Delivered(), now);
            session.Poll(now);
            isOpen = !session.HasGivenUp;
            reopenAt = now + 0.5;
        }

        device.Outgoing.ResetWrittenCount();
    }

    private ReadOnlySpan<byte> Delivered()
    {
        if (IsCut)
            return [];
        return Tamper is null ? device.Outgoing.WrittenSpan : Tamper(device.Outgoing.WrittenSpan.ToArray());
    }
}
