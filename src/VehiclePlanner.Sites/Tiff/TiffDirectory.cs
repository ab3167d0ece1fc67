using System.Text;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>The tags of one image in a TIFF or a BigTIFF, in either byte order. A tag's values are read when asked for.</summary>
internal sealed class TiffDirectory
{
    private const int BigTiffVersion = 43;
    private const int MaxTags = 4096;

    private readonly FileStream file;
    private readonly Dictionary<TiffTag, Entry> entries = [];
    private readonly long nextOffset;

    /// <summary>The size of an offset: 4, or 8 in a BigTIFF.</summary>
    private readonly int offsetBytes;

    /// <summary>The file's first image, which is the one at full size.</summary>
    public TiffDirectory(FileStream file, string path)
        : this(file, path, null) { }

    private TiffDirectory(FileStream file, string path, long? start)
    {
        this.file = file;
        Path = path;
        IsBigEndian = Read(0, 1)[0] == 'M';
        offsetBytes = ReadInteger(2, 2) == BigTiffVersion ? 8 : 4;
        long position = start ?? ReadInteger(offsetBytes, offsetBytes);
        int countBytes = offsetBytes == 8 ? 8 : 2;
        long tags = ReadInteger(position, countBytes);
        if (tags is < 0 or > MaxTags)
            throw Damaged($"it has more tags than the limit of {MaxTags}");
        position += countBytes;
        for (int index = 0; index < tags; index++)
        {
            var tag = (TiffTag)ReadInteger(position, 2);
            var type = (FieldType)ReadInteger(position + 2, 2);
            entries.TryAdd(tag, new Entry(type, ReadInteger(position + 4, offsetBytes), position + 4 + offsetBytes));
            position += 4 + 2 * offsetBytes;
        }

        nextOffset = ReadInteger(position, offsetBytes);
    }

    private enum FieldType
    {
        Byte = 1,
        Text = 2,
        Short = 3,
        Long = 4,
        Undefined = 7,
        Float = 11,
        Double = 12,
        Long8 = 16,
    }

    public string Path { get; }

    public bool IsBigEndian { get; }

    public static bool IsTiff(string path)
    {
        using FileStream file = InputFile.Open(path);
        Span<byte> head = stackalloc byte[4];
        if (file.CanSeek)
            file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        return head
            is [(byte)'I', (byte)'I', 42 or BigTiffVersion, 0]
                or [(byte)'M', (byte)'M', 0, 42 or BigTiffVersion];
    }

    public TiffDirectory? Next() => nextOffset == 0 ? null : new TiffDirectory(file, Path, nextOffset);

    public bool Has(TiffTag tag) => entries.ContainsKey(tag);

    /// <summary>The first of a tag's values, or <paramref name="usual"/> if it has none.</summary>
    public int Integer(TiffTag tag, int usual) => Numbers(tag) is [double first, ..] ? (int)first : usual;

    /// <summary>Empty if the tag is absent.</summary>
    public double[] Numbers(TiffTag tag)
    {
        if (!entries.TryGetValue(tag, out Entry entry))
            return [];
        byte[] bytes = Bytes(tag);
        int size = SizeOf(entry.Type, tag);
        double[] numbers = new double[entry.Count];
        for (int index = 0; index < numbers.Length; index++)
        {
            long bits = ToInteger(bytes.AsSpan(index * size, size));
            numbers[index] = entry.Type switch
            {
                FieldType.Float => BitConverter.Int32BitsToSingle((int)bits),
                FieldType.Double => BitConverter.Int64BitsToDouble(bits),
                _ => (double)bits,
            };
        }

        return numbers;
    }

    public string Text(TiffTag tag) => Encoding.Latin1.GetString(Bytes(tag)).TrimEnd('\0');

    public byte[] Bytes(TiffTag tag)
    {
        if (!entries.TryGetValue(tag, out Entry entry))
            return [];
        if (entry.Count is < 0 or > SiteLimits.Blocks)
            throw Damaged($"its tag {tag} has more values than the limit of {SiteLimits.Blocks}");
        long length = entry.Count * SizeOf(entry.Type, tag);
        return Read(length <= offsetBytes ? entry.Position : ReadInteger(entry.Position, offsetBytes), length);
    }

    public byte[] Read(long position, long length)
    {
        if (position < 0 || length < 0 || length > file.Length || position > file.Length - length)
            throw Damaged("it refers to bytes past its end");
        byte[] bytes = new byte[length];
        file.Position = position;
        file.ReadExactly(bytes);
        return bytes;
    }

    public InputException Damaged(string cause) => new($"{Path}: the TIFF is damaged or cut short: {cause}.");

    /// <summary>The refusal of a sound file, with the command that rewrites it plainly.</summary>
    public InputException NotRead(string what) =>
        new(
            $"{Path}: {what}. Rewrite it with: gdal_translate -co TILED=YES -co COMPRESS=DEFLATE '{Path}' converted.tif"
        );

    private int SizeOf(FieldType type, TiffTag tag) =>
        type switch
        {
            FieldType.Byte or FieldType.Text or FieldType.Undefined => 1,
            FieldType.Short => 2,
            FieldType.Long or FieldType.Float => 4,
            FieldType.Double or FieldType.Long8 => 8,
            _ => throw Damaged($"its tag {tag} has the wrong type"),
        };

    private long ReadInteger(long position, int size) => ToInteger(Read(position, size));

    private long ToInteger(ReadOnlySpan<byte> bytes)
    {
        long value = 0;
        for (int index = 0; index < bytes.Length; index++)
            value = (value << 8) | bytes[IsBigEndian ? index : bytes.Length - 1 - index];
        return value;
    }

    /// <summary>At <paramref name="Position"/> are its values if they fit there, or else their offset.</summary>
    private readonly record struct Entry(FieldType Type, long Count, long Position);
}
