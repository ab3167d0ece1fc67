using System.Buffers;
using System.Buffers.Binary;
using System.Text;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>One message of a recording. Its time is the daemon's monotonic clock, in seconds.</summary>
internal readonly record struct McapMessage(string Topic, double Time, byte[] Data);

/// <summary>The part of MCAP that recordings use: channels without schemas, and messages without chunks, so a file is good up to any cut.</summary>
internal static class Mcap
{
    public const int MessageOverhead = 31;

    private const byte HeaderRecord = 1;
    private const byte FooterRecord = 2;
    private const byte ChannelRecord = 4;
    private const byte MessageRecord = 5;
    private const byte ChunkRecord = 6;
    private const byte DataEndRecord = 0x0F;
    private const int RecordHead = 9;
    private const int LongestRecord = 256 << 20;

    public static ReadOnlySpan<byte> Magic =>
        [0x89, (byte)'M', (byte)'C', (byte)'A', (byte)'P', (byte)'0', (byte)'\r', (byte)'\n'];

    public static byte[] Ending =>
        [.. Record(DataEndRecord, new byte[4]), .. Record(FooterRecord, new byte[20]), .. Magic];

    /// <summary>A channel's id is its place in the list.</summary>
    public static byte[] Beginning(string library, IEnumerable<(string Topic, string Encoding)> channels) =>
        [
            .. Magic,
            .. Record(HeaderRecord, [.. Text(""), .. Text(library)]),
            .. channels.SelectMany(
                (channel, id) =>
                    Record(
                        ChannelRecord,
                        [(byte)id, 0, 0, 0, .. Text(channel.Topic), .. Text(channel.Encoding), 0, 0, 0, 0]
                    )
            ),
        ];

    /// <summary>The log time is the wall clock, for viewers; the publish time is the monotonic clock, for replay.</summary>
    public static void WriteMessage(
        IBufferWriter<byte> output,
        int channel,
        long wallOriginNs,
        double time,
        ReadOnlySpan<byte> data
    )
    {
        Span<byte> record = output.GetSpan(MessageOverhead + data.Length);
        long nanoseconds = MonotonicClock.Nanoseconds(time);
        record[0] = MessageRecord;
        BinaryPrimitives.WriteInt64LittleEndian(record[1..], MessageOverhead - RecordHead + data.Length);

        // The channel, then a sequence number that is always zero.
        BinaryPrimitives.WriteInt64LittleEndian(record[RecordHead..], channel);
        BinaryPrimitives.WriteInt64LittleEndian(record[15..], wallOriginNs + nanoseconds);
        BinaryPrimitives.WriteInt64LittleEndian(record[23..], nanoseconds);
        data.CopyTo(record[MessageOverhead..]);
        output.Advance(MessageOverhead + data.Length);
    }

    public static bool StartsLikeOne(string path)
    {
        using FileStream file = InputFile.Open(path);
        byte[] head = new byte[Magic.Length];
        return file.CanSeek
            && file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false) == head.Length
            && Magic.SequenceEqual(head);
    }

    /// <summary>The messages up to the end of the data, or up to a cut or damage, of which <paramref name="warn"/> is told.</summary>
    public static IEnumerable<McapMessage> Read(Stream file, string name, Action<string> warn)
    {
        byte[] head = new byte[RecordHead];
        if (
            file.ReadAtLeast(head.AsSpan(0, Magic.Length), Magic.Length, throwOnEndOfStream: false) < Magic.Length
            || !head.AsSpan().StartsWith(Magic)
        )
            throw new InputException($"{name}: this is not an MCAP file.");
        Dictionary<int, string> topics = [];
        long size = file.Length;
        while (
            file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false) == head.Length
            && head[0] != 0
            && head[0] != DataEndRecord
        )
        {
            long length = BinaryPrimitives.ReadInt64LittleEndian(head.AsSpan(1));
            if (length < 0 || length > Math.Min(size - file.Position, LongestRecord))
                break;
            byte[] body = new byte[length];
            file.ReadExactly(body);
            if (head[0] == ChunkRecord)
                throw new InputException(
                    $"{name}: this file has chunks, so another program wrote it. Only the daemon's own recordings can be read."
                );
            if (
                head[0] == ChannelRecord
                && length >= 8
                && BitConverter.ToUInt32(body, 4) is uint letters
                && letters <= length - 8
            )
                topics[BitConverter.ToUInt16(body)] = Encoding.UTF8.GetString(body, 8, (int)letters);
            if (
                head[0] == MessageRecord
                && length >= MessageOverhead - RecordHead
                && topics.TryGetValue(BitConverter.ToUInt16(body), out string? topic)
            )
                yield return new(
                    topic,
                    MonotonicClock.Seconds(BitConverter.ToInt64(body, 14)),
                    body[(MessageOverhead - RecordHead)..]
                );
        }

        if (head[0] != DataEndRecord)
            warn(
                $"{name} is cut off or damaged near byte {file.Position}, as after a power loss. It is used up to there."
            );
    }

    private static byte[] Record(byte kind, byte[] body) =>
        [kind, .. BitConverter.GetBytes((long)body.Length), .. body];

    private static byte[] Text(string text) =>
        [.. BitConverter.GetBytes(Encoding.UTF8.GetByteCount(text)), .. Encoding.UTF8.GetBytes(text)];
}
