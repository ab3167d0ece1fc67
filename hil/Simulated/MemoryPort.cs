using VehiclePlanner.Simulation;

namespace VehiclePlanner.Hil;

/// <summary>A port in memory, with a simulated device's cable at one end and a driver at the other.</summary>
/// <param name="isTcp">A device on TCP knows when a client comes or goes; one on a serial line does not.</param>
internal sealed class MemoryPort(bool isTcp) : ISimulatedPort
{
    private readonly List<byte> toDevice = [];
    private readonly List<byte> toDriver = [];
    private bool hasClientChanged;

    public bool IsPluggedIn { get; private set; }

    /// <summary>Whether a driver has it open. Unplugging it ends that.</summary>
    public bool IsOpen { get; private set; }

    public MemoryPort PlugIn()
    {
        IsPluggedIn = true;
        return this;
    }

    public void Open()
    {
        IsOpen = true;
        hasClientChanged = true;
    }

    public void Close()
    {
        IsOpen = false;
        hasClientChanged = true;
        toDriver.Clear();
    }

    public byte[] Read()
    {
        byte[] bytes = [.. toDriver];
        toDriver.Clear();
        return bytes;
    }

    public void Write(ReadOnlySpan<byte> bytes) => toDevice.AddRange(bytes);

    public void Exchange(SimulatedDevice device, double now)
    {
        if (isTcp && hasClientChanged)
            device.Connect();
        hasClientChanged = false;
        device.Receive(toDevice.ToArray(), now);
        toDevice.Clear();
        if (IsOpen)
            toDriver.AddRange(device.Outgoing.WrittenSpan);
    }

    /// <summary>Unplugs it.</summary>
    public void Dispose()
    {
        Close();
        toDevice.Clear();
        IsPluggedIn = false;
    }
}
