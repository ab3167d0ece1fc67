using VehiclePlanner.Core;

namespace VehiclePlanner.Devices;

/// <summary>Told all that reaches a session, in order, which is enough to repeat it. No call may wait.</summary>
internal interface IDeviceTap
{
    void Opened(double now);

    /// <summary>The bytes are empty when a read timed out.</summary>
    void Received(ReadOnlySpan<byte> bytes, double now);

    void Closed(DeviceHealth health, bool wasOpen, double now);
}
