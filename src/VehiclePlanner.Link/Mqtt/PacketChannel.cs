using System.Buffers;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using MQTTnet;
using MQTTnet.Adapter;
using MQTTnet.Channel;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Formatter;

namespace VehiclePlanner.Link;

/// <summary>
/// Carries MQTT over a stream, with two limits that the library lacks. It allocates whatever length a packet's header claims, up to
/// 256 MB and before any login; and it waits for ever on a peer that has stopped reading, while that peer's queue fills.
/// </summary>
internal sealed class PacketChannel(Stream stream, int mostBytes) : IMqttChannel, IMqttClientAdapterFactory
{
    private const double SlowestBytesPerSecond = 20_000;
    private const int LeastBulkBytes = 4096;

    private int bodyLeft;
    private int length;
    private int lengthBytes = -1;
    private long bulkBytesRead;

    public X509Certificate2? ClientCertificate => null;

    public EndPoint? RemoteEndPoint { get; init; }

    public EndPoint? LocalEndPoint => null;

    public bool IsSecureConnection => false;

    /// <summary>Set once a packet has passed the limit, which ends the connection.</summary>
    public string? Violation { get; private set; }

    /// <summary>Counts the bytes of large packets, and so shows that one is still arriving.</summary>
    public long BulkBytesRead => Interlocked.Read(ref bulkBytesRead);

    /// <summary>How long a peer may take over this many bytes, on a poor link.</summary>
    public static TimeSpan PatienceFor(long bytes) => TimeSpan.FromSeconds(4 + bytes / SlowestBytesPerSecond);

    public IMqttChannelAdapter CreateClientAdapter(
        MqttClientOptions options,
        MqttPacketInspector packetInspector,
        IMqttNetLogger logger
    ) => Adapt(new(options.ProtocolVersion, new(options.WriterBufferSize, options.WriterBufferSizeMax)));

    /// <summary>The protocol's version is taken from the client's first packet.</summary>
    public MqttChannelAdapter CreateServerAdapter() => Adapt(new(new MqttBufferWriter(4096, ushort.MaxValue)));

    public Task ConnectAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task DisconnectAsync(CancellationToken cancellationToken) => stream.DisposeAsync().AsTask();

    public async Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken)
    {
        int read = await stream.ReadAsync(buffer.AsMemory(offset, count), cancellationToken);
        Follow(buffer.AsSpan(offset, read));
        return Violation is null ? read : throw new IOException(Violation);
    }

    public async Task WriteAsync(ReadOnlySequence<byte> buffer, bool isEndOfPacket, CancellationToken cancellationToken)
    {
        using var limit = new CancellationTokenSource(PatienceFor(buffer.Length));
        await using CancellationTokenRegistration hangUp = limit.Token.Register(Dispose);
        foreach (ReadOnlyMemory<byte> part in buffer)
            await stream.WriteAsync(part, cancellationToken);
    }

    public void Dispose() => stream.Dispose();

    private MqttChannelAdapter Adapt(MqttPacketFormatterAdapter formatter) =>
        new(this, formatter, MqttNetNullLogger.Instance) { AllowPacketFragmentation = false };

    /// <summary>A packet is a type byte, a length of seven bits a byte, and a body.</summary>
    private void Follow(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty && Violation is null)
        {
            int taken = Math.Clamp(bodyLeft, 1, bytes.Length);
            if (bodyLeft > 0)
            {
                bodyLeft -= taken;
                Interlocked.Add(ref bulkBytesRead, length >= LeastBulkBytes ? taken : 0);
            }
            else if (lengthBytes < 0)
            {
                (length, lengthBytes) = (0, 0);
            }
            else
            {
                length |= (bytes[0] & 0x7F) << (7 * lengthBytes++);
                Violation =
                    length > mostBytes || lengthBytes > 4
                        ? $"a packet is larger than the limit of {mostBytes >> 20} MB"
                        : null;
                (bodyLeft, lengthBytes) = bytes[0] < 0x80 ? (length, -1) : (0, lengthBytes);
            }

            bytes = bytes[taken..];
        }
    }
}
