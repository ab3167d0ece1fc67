using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using VehiclePlanner.Maps;
using ZstdSharp;

namespace VehiclePlanner.Sites;

/// <summary>OpenStreetMap's binary format: a row of packed blocks, of which the first is a header.</summary>
internal static class OsmPbf
{
    // The format's own limits.
    private const int MaxBlobHeaderBytes = 64 << 10;
    private const int MaxBlockBytes = 32 << 20;

    private const double NanodegreesPerDegree = 1e9;

    private enum BlobHeader
    {
        Type = 1,
        DataSize = 3,
    }

    private enum Blob
    {
        Raw = 1,
        RawSize = 2,
        Zlib = 3,
        Zstd = 7,
    }

    private enum Header
    {
        Box = 1,
        RequiredFeature = 4,
    }

    private enum Box
    {
        West = 1,
        East = 2,
        North = 3,
        South = 4,
    }

    public static bool IsPbf(string path)
    {
        using FileStream file = InputFile.Open(path);
        Span<byte> head = stackalloc byte[32];
        if (file.CanSeek)
            file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        return head is [0, 0, ..] && head.IndexOf("OSMHeader"u8) > 0;
    }

    public static FeatureFile Read(string path, Action<string> warn, Action<double> progress)
    {
        using FileStream file = InputFile.Open(path);
        var data = new OsmData(path);
        var unpacked = new Tally(path, "bytes, once unpacked,", SiteLimits.FileBytes);
        try
        {
            while (file.Position < file.Length)
            {
                int headerBytes = BinaryPrimitives.ReadInt32BigEndian(ReadBytes(file, sizeof(int), sizeof(int)));
                byte[] header = ReadBytes(file, headerBytes, MaxBlobHeaderBytes);
                byte[] blob = ReadBytes(file, ProtoReader.NumberOf(header, (int)BlobHeader.DataSize), MaxBlockBytes);
                byte[] block = Unpack(blob, path);
                unpacked.Add(Math.Max(block.Length, blob.Length) + headerBytes);
                ReadOnlySpan<byte> type = ProtoReader.BytesOf(header, (int)BlobHeader.Type);
                if (type.SequenceEqual("OSMHeader"u8))
                    ReadHeader(block, data, path);
                else if (type.SequenceEqual("OSMData"u8))
                    new PbfBlock(block, data).Read();
                else
                    throw new InvalidDataException("a block is of an unknown type");
                progress((double)file.Position / file.Length);
            }
        }
        catch (Exception error) when (error is InvalidDataException or IOException or ZstdException)
        {
            throw new InputException(
                $"{path}: the PBF is damaged or cut short before byte {file.Position}: {error.Message.TrimEnd('.')}."
            );
        }

        return data.Finish(warn);
    }

    private static byte[] ReadBytes(FileStream file, long count, int limit)
    {
        if (count <= 0 || count > limit)
            throw new InvalidDataException($"a block of {count} bytes is outside the limit of {limit}");
        if (count > file.Length - file.Position)
            throw new InvalidDataException("a block runs past the end");
        byte[] bytes = new byte[count];
        file.ReadExactly(bytes);
        return bytes;
    }

    private static byte[] Unpack(byte[] blob, string path)
    {
        if (ProtoReader.BytesOf(blob, (int)Blob.Raw) is { IsEmpty: false } raw)
            return raw.ToArray();
        long size = ProtoReader.NumberOf(blob, (int)Blob.RawSize);
        if (size is < 0 or > MaxBlockBytes)
            throw new InvalidDataException($"a block of {size} bytes is outside the limit of {MaxBlockBytes}");
        byte[] zlib = ProtoReader.BytesOf(blob, (int)Blob.Zlib).ToArray();
        byte[] zstd = ProtoReader.BytesOf(blob, (int)Blob.Zstd).ToArray();
        if (zlib.Length + zstd.Length == 0)
            throw new InputException(
                $"{path}: its compression is not one that is read. Rewrite it with: osmium cat '{path}' -o converted.osm.pbf"
            );

        using Stream stream =
            zlib.Length > 0
                ? new ZLibStream(new MemoryStream(zlib), CompressionMode.Decompress)
                : new DecompressionStream(new MemoryStream(zstd));
        byte[] block = new byte[size];
        stream.ReadExactly(block);

        // Reading on has the checksum checked.
        if (stream.ReadByte() >= 0)
            throw new InvalidDataException("a block is longer than it says");
        return block;
    }

    private static void ReadHeader(byte[] block, OsmData data, string path)
    {
        for (var header = new ProtoReader(block); header.MoveNext(); )
        {
            if (header.Field == (int)Header.Box)
            {
                byte[] box = header.Bytes.ToArray();
                double Edge(Box side) =>
                    ProtoReader.Unzigzag(ProtoReader.NumberOf(box, (int)side)) / NanodegreesPerDegree;

                data.AddBounds(Edge(Box.South), Edge(Box.West), Edge(Box.North), Edge(Box.East));
            }
            else if (header.Field == (int)Header.RequiredFeature)
            {
                string feature = Encoding.UTF8.GetString(header.Bytes);
                if (feature is not ("OsmSchema-V0.6" or "DenseNodes"))
                    throw new InputException(
                        $"{path}: it needs {UserText.Quote(feature)}, which is not read. Use a plain extract."
                    );
            }
        }
    }
}
