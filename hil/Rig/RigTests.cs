using System.Net;
using System.Net.Sockets;

namespace VehiclePlanner.Hil;

/// <summary>The helpers that keep the other tests steady.</summary>
public sealed class RigTests
{
    [Fact]
    public void APortIsReservedAgainstOtherProcessesAndCanBeListenedOn()
    {
        int port = FreePorts.Take();
        using var rival = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        var reservation = new UnixDomainSocketEndPoint($"\0vehicle-planner-port-{port}");
        SocketException refusal = Assert.Throws<SocketException>(() => rival.Bind(reservation));
        Assert.Equal(SocketError.AddressAlreadyInUse, refusal.SocketErrorCode);

        using var listener = new TcpListener(IPAddress.Loopback, port);
        listener.Start();
    }

    [Fact]
    public async Task AWaitFindsAStateThatIsNoLongerTheNewest()
    {
        using var bench = new Bench();
        bench.StartMosquitto();
        Observer observer = await bench.ObserveAsync();
        int mark = observer.Mark;
        await observer.PublishAsync("state", """{ "mode": "planning" }""");
        await observer.PublishAsync("state", """{ "mode": "idle" }""");
        await observer.ModeAsync("idle");

        await observer.AwaitSinceAsync(mark, "state", state => state.Word("mode") == "planning");
        await Assert.ThrowsAsync<TimeoutException>(() => observer.ModeAsync("planning", seconds: 0));
    }
}
