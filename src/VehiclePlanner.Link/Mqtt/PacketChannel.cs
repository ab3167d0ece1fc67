using System.Buffers;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using MQTTnet;
using MQTTnet.Adapter;
using MQTTnet.Channel;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace VehiclePlanner.Link;

/// <summary>
/// Carries MQTT over a stream, with two limits that the library lacks. It allocates whatever length a packet's header
/// claims, up to 256 MB and before any login; and it waits for ever on a peer that has stopped reading, while that
/// peer's queue fills.
/// </summary>
internal sealed class PacketChannel(Stream stream, int maxPacketBytes) : IMqttChannel, IMqttClientAdapterFactory
{
    private const double BaseTimeoutSeconds = 4;
    private const double SlowestBytesPerSecond = 20_000;
    private const int MinBulkBytes = 4096;
    private const int WriterBufferBytes = 4096;
    private const int MaxLengthBytes = 4;
    private const byte DisconnectType = 0xE0;

    // Where the reading is within the packet that is arriving.
    private PacketPart part = PacketPart.Type;
    private byte packetType;
    private int lengthBytesRead;
    private int bodyLength;
    private int bodyBytesLeft;

    private long bulkBytesRead;

    /// <summary>A packet is a type byte, a length of seven bits a byte, and a body.</summary>
    private enum PacketPart
    {
        Type,
        Length,
        Body,
    }

    public X509Certificate2? ClientCertificate => null;

    public EndPoint? RemoteEndPoint { get; init; }

    public EndPoint? LocalEndPoint => null;

    public bool IsSecureConnection => false;

    /// <summary>Set once a packet has passed the limit, which ends the connection.</summary>
    public string? Violation { get; private set; }

    /// <summary>
    /// Why the peer disconnected, if it said. The library tells that too, but only after it has failed the calls that
    /// were waiting.
    /// </summary>
    public MqttDisconnectReasonCode? DisconnectReason { get; private set; }

    /// <summary>Counts the bytes of large packets, and so shows that one is still arriving.</summary>
    public long BulkBytesRead => Interlocked.Read(ref bulkBytesRead);

    /// <summary>How long a peer may take over this many bytes, on a poor link.</summary>
    public static TimeSpan TimeoutFor(long bytes) =>
        TimeSpan.FromSeconds(BaseTimeoutSeconds + bytes / SlowestBytesPerSecond);

    public IMqttChannelAdapter CreateClientAdapter(
        MqttClientOptions options,
        MqttPacketInspector packetInspector,
        IMqttNetLogger logger
    )
    {
        var writer = new MqttBufferWriter(options.WriterBufferSize, options.WriterBufferSizeMax);
        return CreateAdapter(new MqttPacketFormatterAdapter(options.ProtocolVersion, writer));
    }

    /// <summary>The protocol's version is taken from the client's first packet.</summary>
    public MqttChannelAdapter CreateServerAdapter()
    {
        var writer = new MqttBufferWriter(WriterBufferBytes, ushort.MaxValue);
        return CreateAdapter(new MqttPacketFormatterAdapter(writer));
    }

    public Task ConnectAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task DisconnectAsync(CancellationToken cancellationToken) => stream.DisposeAsync().AsTask();

    public async Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken)
    {
        int read = await stream.ReadAsync(buffer.AsMemory(offset, count), cancellationToken);
        Inspect(buffer.AsSpan(offset, read));
        if (Violation is not null)
            throw new IOException(Violation);
        return read;
    }

    public async Task WriteAsync(ReadOnlySequence<byte> buffer, bool isEndOfPacket, CancellationToken cancellationToken)
    {
        using var timeout = new CancellationTokenSource(TimeoutFor(buffer.Length));
        await using CancellationTokenRegistration hangUp = timeout.Token.Register(Dispose);
        foreach (ReadOnlyMemory<byte> segment in buffer)
            await stream.WriteAsync(segment, cancellationToken);
    }

    public void Dispose() => stream.Dispose();

    private MqttChannelAdapter CreateAdapter(MqttPacketFormatterAdapter formatter) =>
        new(this, formatter, MqttNetNullLogger.Instance) { AllowPacketFragmentation = false };

    /// <summary>Follows the packets' boundaries through the bytes, before the library sees them.</summary>
    private void Inspect(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty && Violation is null)
        {
            int taken = 1;
            switch (part)
            {
                case PacketPart.Type:
                    BeginPacket(bytes[0]);
                    break;
                case PacketPart.Length:
                    ReadLengthByte(bytes[0]);
                    break;
                case PacketPart.Body:
                    taken = Math.Min(bodyBytesLeft, bytes.Length);
                    ReadBody(bytes[..taken]);
                    break;
            }

            bytes = bytes[taken..];
        }
    }

    private void BeginPacket(byte type)
    {
        packetType = type;
        bodyLength = 0;
        lengthBytesRead = 0;
        part = PacketPart.Length;
    }

    private void ReadLengthByte(byte value)
    {
        bodyLength |= (value & 0x7F) << (7 * lengthBytesRead);
        lengthBytesRead++;
        if (bodyLength > maxPacketBytes || lengthBytesRead > MaxLengthBytes)
            Violation = $"a packet is larger than the limit of {maxPacketBytes >> 20} MB";

        bool isLastLengthByte = value < 0x80;
        if (!isLastLengthByte)
            return;
        bodyBytesLeft = bodyLength;
        part = bodyLength > 0 ? PacketPart.Body : PacketPart.Type;
    }

    private void ReadBody(ReadOnlySpan<byte> bytes)
    {
        bool isStartOfBody = bodyBytesLeft == bodyLength;
        if (packetType == DisconnectType && isStartOfBody)
            DisconnectReason = (MqttDisconnectReasonCode)bytes[0];
        if (bodyLength >= MinBulkBytes)
            Interlocked.Add(ref bulkBytesRead, bytes.Length);

        bodyBytesLeft -= bytes.Length;
        if (bodyBytesLeft == 0)
            part = PacketPart.Type;
    }
}
