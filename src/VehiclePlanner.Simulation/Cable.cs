using System.Buffers;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

internal enum Fault
{
    None,

    /// <summary>It neither speaks nor hears, and then starts afresh.</summary>
    Off,

    /// <summary>It speaks well, but its measurement never changes.</summary>
    Frozen,

    /// <summary>As many bytes as usual, all random.</summary>
    Garbage,

    /// <summary>It speaks only for a moment in every period.</summary>
    Slow,

    /// <summary>Nothing is lost, but reads end at random places.</summary>
    Split,

    /// <summary>Nothing is lost, but all of it comes late.</summary>
    Delayed,

    /// <summary>The port itself is gone.</summary>
    Unplugged,
}

/// <summary>All that lies between a simulated device and its port, and can go wrong there.</summary>
internal sealed class Cable(SimulatedDevice device, Func<ISimulatedPort> plugIn) : SimulatedDevice, IDisposable
{
    private const double MomentSeconds = 0.25;

    private readonly Queue<(double Due, byte[] Bytes)> inTransit = [];
    private readonly SeededRandom random = new(1);
    private ISimulatedPort? port = plugIn();
    private Fault fault;
    private double faultSeconds;
    private double faultBegan;
    private double now;

    public SimulatedDevice Device => device;

    /// <param name="next">What is wrong from now on.</param>
    /// <param name="seconds">The period of a slow device, or the delay of a delayed one.</param>
    public void Suffer(Fault next, double seconds)
    {
        if (fault is Fault.Off or Fault.Unplugged)
            device.Connect();
        if (next == Fault.Unplugged)
            Dispose();
        else
            port ??= plugIn();
        (fault, faultSeconds, faultBegan, device.IsFrozen) = (next, seconds, now, next == Fault.Frozen);
    }

    public override void Connect()
    {
        inTransit.Clear();
        device.Connect();
    }

    public override void Receive(ReadOnlySpan<byte> bytes, double now)
    {
        if (fault != Fault.Off)
            device.Receive(bytes, now);
        Carry();
    }

    public override void Advance(double now)
    {
        device.Advance(this.now = now);
        Carry();
        port?.Exchange(this, now);
        Outgoing.ResetWrittenCount();
    }

    public void Dispose()
    {
        port?.Dispose();
        port = null;
    }

    private void Carry()
    {
        bool isMute =
            fault is Fault.Off or Fault.Unplugged
            || (fault == Fault.Slow && (now - faultBegan) % faultSeconds < faultSeconds - MomentSeconds);
        byte[] said = isMute ? [] : device.Outgoing.WrittenSpan.ToArray();
        device.Outgoing.ResetWrittenCount();
        if (fault == Fault.Garbage)
            said = Array.ConvertAll(said, _ => (byte)(256 * random.Next()));
        int pieceLength = fault == Fault.Split ? (int)random.Between(said.Length / 4.0, said.Length) + 1 : int.MaxValue;
        foreach ((int index, byte[] piece) in said.Chunk(pieceLength).Index())
            inTransit.Enqueue((now + (fault == Fault.Delayed ? faultSeconds : 0.004 * index), piece));
        while (inTransit.TryPeek(out (double Due, byte[] Bytes) next) && (next.Due <= now || fault == Fault.None))
            Outgoing.Write(inTransit.Dequeue().Bytes);
    }
}
