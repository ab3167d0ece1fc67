namespace VehiclePlanner.Devices;

/// <summary>
/// An open byte stream to a device, owned by one thread. Every failure is an <see cref="IOException"/>.
/// </summary>
internal interface IDevicePort : IDisposable
{
    /// <returns>The bytes read; zero if none came in time.</returns>
    int Read(Span<byte> buffer, TimeSpan wait);

    void Write(ReadOnlySpan<byte> bytes);
}
