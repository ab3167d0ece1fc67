using System.Buffers;
using System.Buffers.Binary;
using System.Text;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>One message of a recording. Its time is the daemon's monotonic clock, in seconds.</summary>
internal readonly record struct McapMessage(string Topic, double Time, byte[] Data);

internal readonly record struct McapChannel(string Topic, string Encoding);

/// <summary>
/// The part of MCAP that recordings use: channels without schemas, and messages without chunks, so that a file is good
/// up to any cut. A file is a series of records, each with a head (a kind and a length) and a body.
/// </summary>
internal static class Mcap
{
    public const int MessageOverheadBytes = HeadBytes + MessageDataOffset;

    private const byte HeaderRecord = 1;
    private const byte FooterRecord = 2;
    private const byte ChannelRecord = 4;
    private const byte MessageRecord = 5;
    private const byte ChunkRecord = 6;
    private const byte DataEndRecord = 0x0F;

    // What a power loss can leave: a file that was made longer, and never filled.
    private const byte UnwrittenRecord = 0;

    private const int HeadBytes = 9;
    private const int MaxBodyBytes = 256 << 20;

    // A message's body: its channel's id, a sequence number, two times and the data.
    private const int SequenceOffset = 2;
    private const int LogTimeOffset = 6;
    private const int PublishTimeOffset = 14;
    private const int MessageDataOffset = 22;

    // A channel's body: its id, a schema's id, and the topic with its length before it.
    private const int TopicLengthOffset = 4;
    private const int TopicOffset = 8;

    /// <summary>What a file ends with. Its zeros say that there is no checksum and no summary.</summary>
    public static byte[] Ending =>
        [.. Record(DataEndRecord, new byte[4]), .. Record(FooterRecord, new byte[20]), .. Magic];

    private static ReadOnlySpan<byte> Magic =>
        [0x89, (byte)'M', (byte)'C', (byte)'A', (byte)'P', (byte)'0', (byte)'\r', (byte)'\n'];

    /// <summary>What a file starts with. A channel's id is its place in the list.</summary>
    public static byte[] Beginning(string library, IReadOnlyList<McapChannel> channels)
    {
        byte[] noProfile = Text("");
        byte[] noSchema = [0, 0];
        byte[] noMetadata = [0, 0, 0, 0];
        List<byte> bytes = [.. Magic, .. Record(HeaderRecord, [.. noProfile, .. Text(library)])];
        for (ushort id = 0; id < channels.Count; id++)
        {
            byte[] topic = Text(channels[id].Topic);
            byte[] encoding = Text(channels[id].Encoding);
            byte[] body = [.. BitConverter.GetBytes(id), .. noSchema, .. topic, .. encoding, .. noMetadata];
            bytes.AddRange(Record(ChannelRecord, body));
        }

        return [.. bytes];
    }

    /// <summary>The log time is the wall clock, for viewers. The publish time is the monotonic clock.</summary>
    public static void WriteMessage(
        IBufferWriter<byte> output,
        int channel,
        long wallOriginNs,
        double time,
        ReadOnlySpan<byte> data
    )
    {
        Span<byte> record = output.GetSpan(MessageOverheadBytes + data.Length);
        record[0] = MessageRecord;
        BinaryPrimitives.WriteInt64LittleEndian(record[1..], MessageDataOffset + data.Length);

        Span<byte> body = record[HeadBytes..];
        long nanoseconds = MonotonicClock.Nanoseconds(time);
        BinaryPrimitives.WriteUInt16LittleEndian(body, (ushort)channel);
        BinaryPrimitives.WriteUInt32LittleEndian(body[SequenceOffset..], 0);
        BinaryPrimitives.WriteInt64LittleEndian(body[LogTimeOffset..], wallOriginNs + nanoseconds);
        BinaryPrimitives.WriteInt64LittleEndian(body[PublishTimeOffset..], nanoseconds);
        data.CopyTo(body[MessageDataOffset..]);
        output.Advance(MessageOverheadBytes + data.Length);
    }

    public static bool StartsLikeOne(string path)
    {
        using FileStream file = InputFile.Open(path);
        return file.CanSeek && ReadMagic(file);
    }

    /// <summary>
    /// The messages up to the end of the data, or up to a cut or damage, of which <paramref name="warn"/> is told.
    /// </summary>
    public static IEnumerable<McapMessage> Read(Stream file, string name, Action<string> warn)
    {
        if (!ReadMagic(file))
            throw new InputException($"{name}: this is not an MCAP file.");
        Dictionary<int, string> topics = [];
        byte[] head = new byte[HeadBytes];
        long fileBytes = file.Length;
        while (TryFill(file, head) && head[0] is not (UnwrittenRecord or DataEndRecord))
        {
            long length = BinaryPrimitives.ReadInt64LittleEndian(head.AsSpan(1));
            if (length < 0 || length > Math.Min(fileBytes - file.Position, MaxBodyBytes))
                break;
            byte[] body = new byte[length];
            file.ReadExactly(body);
            switch (head[0])
            {
                case ChunkRecord:
                    throw new InputException(
                        $"{name}: this file has chunks, so another program wrote it. "
                            + "Only the daemon's own recordings can be read."
                    );
                case ChannelRecord:
                    ReadChannel(body, topics);
                    break;
                case MessageRecord when ReadMessage(body, topics) is { } message:
                    yield return message;
                    break;
            }
        }

        if (head[0] != DataEndRecord)
        {
            warn(
                $"{name} is cut off or damaged near byte {file.Position}, as after a power loss. "
                    + "It is used up to there."
            );
        }
    }

    private static bool TryFill(Stream file, Span<byte> buffer) =>
        file.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false) == buffer.Length;

    private static bool ReadMagic(Stream file)
    {
        Span<byte> start = stackalloc byte[Magic.Length];
        return TryFill(file, start) && start.SequenceEqual(Magic);
    }

    /// <summary>Adds the channel's topic under its id, unless the record is malformed.</summary>
    private static void ReadChannel(byte[] body, Dictionary<int, string> topics)
    {
        if (body.Length < TopicOffset)
            return;
        uint topicBytes = BitConverter.ToUInt32(body, TopicLengthOffset);
        if (topicBytes <= body.Length - TopicOffset)
            topics[BitConverter.ToUInt16(body)] = Encoding.UTF8.GetString(body, TopicOffset, (int)topicBytes);
    }

    /// <returns>Null if the record is malformed, or its channel unknown.</returns>
    private static McapMessage? ReadMessage(byte[] body, Dictionary<int, string> topics)
    {
        if (body.Length < MessageDataOffset || !topics.TryGetValue(BitConverter.ToUInt16(body), out string? topic))
            return null;
        double time = MonotonicClock.Seconds(BitConverter.ToInt64(body, PublishTimeOffset));
        return new McapMessage(topic, time, body[MessageDataOffset..]);
    }

    private static byte[] Record(byte kind, byte[] body) =>
        [kind, .. BitConverter.GetBytes((long)body.Length), .. body];

    private static byte[] Text(string text) =>
        [.. BitConverter.GetBytes(Encoding.UTF8.GetByteCount(text)), .. Encoding.UTF8.GetBytes(text)];
}
