using System.Buffers;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>All that lies between a simulated device and its port, and can go wrong there.</summary>
internal sealed class Cable(SimulatedDevice device, Func<ISimulatedPort> plugIn) : SimulatedDevice, IDisposable
{
    /// <summary>How long a slow device speaks, at the end of each period.</summary>
    private const double MomentSeconds = 0.25;

    /// <summary>Between the pieces of a split message, so that they come in different reads.</summary>
    private const double PieceGapSeconds = 0.004;

    private readonly Queue<Piece> inTransit = [];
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
        fault = next;
        faultSeconds = seconds;
        faultBegan = now;
        device.IsFrozen = next == Fault.Frozen;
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
        this.now = now;
        device.Advance(now);
        Carry();
        port?.Exchange(this, now);
        Outgoing.ResetWrittenCount();
    }

    public void Dispose()
    {
        port?.Dispose();
        port = null;
    }

    /// <summary>Takes what the device has said, and passes on what is due.</summary>
    private void Carry()
    {
        byte[] said = IsMute() ? [] : device.Outgoing.WrittenSpan.ToArray();
        device.Outgoing.ResetWrittenCount();
        if (fault == Fault.Garbage)
            said = Array.ConvertAll(said, _ => (byte)(256 * random.Next()));
        Dispatch(said);

        // Once a fault is mended, all that it held up comes at once.
        while (inTransit.TryPeek(out Piece next) && (next.Due <= now || fault == Fault.None))
            Outgoing.Write(inTransit.Dequeue().Bytes);
    }

    private bool IsMute() =>
        fault switch
        {
            Fault.Off or Fault.Unplugged => true,
            Fault.Slow => (now - faultBegan) % faultSeconds < faultSeconds - MomentSeconds,
            _ => false,
        };

    private void Dispatch(byte[] said)
    {
        int pieceLength = int.MaxValue;
        if (fault == Fault.Split)
            pieceLength = (int)random.Between(said.Length / 4.0, said.Length) + 1;
        foreach ((int index, byte[] bytes) in said.Chunk(pieceLength).Index())
        {
            double delay = fault == Fault.Delayed ? faultSeconds : PieceGapSeconds * index;
            inTransit.Enqueue(new Piece(now + delay, bytes));
        }
    }

    private readonly record struct Piece(double Due, byte[] Bytes);
}
