using System.Buffers;

namespace VehiclePlanner.Tests;

public sealed class PortTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly PseudoTerminal terminal;
    private readonly SerialAddress address;

    public PortTests()
    {
        address = new SerialAddress(scratch.PathOf("line"), 115_200);
        terminal = new PseudoTerminal(address.Path);
    }

    [Fact]
    public void ALineInUseIsRefusedUntilItIsClosed()
    {
        using (new SerialLine(address, _ => new MemoryStream()))
        {
            IOException refusal = Assert.Throws<IOException>(() => new SerialLine(address));
            Assert.Contains("another program", refusal.Message);
        }

        new SerialLine(address).Dispose();
    }

    [Fact]
    public void ALineThatCannotBeSetUpIsNotLeftLocked()
    {
        Assert.Throws<DllNotFoundException>(() => new SerialLine(address, _ => throw new DllNotFoundException()));

        new SerialLine(address).Dispose();
    }

    [Fact]
    public void ADriverThatThrowsGivesUpAndSendsNothingMore()
    {
        var session = new FaultySession();
        session.Begin(0);

        session.Advance([1], 0);

        Assert.True(session.HasGivenUp);
        Assert.Equal("The driver failed: InvalidOperationException: A bug.", session.Monitor.Health.Message);
        Assert.Equal(0, session.Outgoing.WrittenCount);
    }

    public void Dispose()
    {
        terminal.Dispose();
        scratch.Dispose();
    }

    private sealed class FaultySession() : DeviceSession(new DeviceMonitor("faulty"))
    {
        public override void Receive(ReadOnlySpan<byte> bytes, double now)
        {
            Outgoing.Write(bytes);
            throw new InvalidOperationException("A bug.");
        }

        public override void Poll(double now) { }

        protected override void Start(double now) { }
    }
}
