using VehiclePlanner.Devices;
using VehiclePlanner.Simulation;

namespace VehiclePlanner.Hil;

/// <summary>Plugs a simulated device into a real serial port.</summary>
internal sealed class SerialWire : ISimulatedPort
{
    private readonly IDevicePort line;
    private readonly byte[] buffer = new byte[4096];

    public SerialWire(SerialAddress address)
    {
        try
        {
            line = address.Open(CancellationToken.None);
        }
        catch (IOException error)
        {
            throw new IOException($"The simulator cannot open {address}: {error.Message}.");
        }
    }

    public void Exchange(SimulatedDevice device, double now)
    {
        device.Receive(buffer.AsSpan(0, line.Read(buffer, TimeSpan.Zero)), now);
        line.Write(device.Outgoing.WrittenSpan);
    }

    public void Dispose() => line.Dispose();
}
