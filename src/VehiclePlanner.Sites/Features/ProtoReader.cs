namespace VehiclePlanner.Sites;

/// <summary>Walks the fields of a protocol buffer. Damage gives an <see cref="InvalidDataException"/>.</summary>
internal ref struct ProtoReader(ReadOnlySpan<byte> bytes)
{
    private const int VarintType = 0;
    private const int Fixed64Type = 1;
    private const int LengthType = 2;
    private const int Fixed32Type = 5;

    private ReadOnlySpan<byte> rest = bytes;

    public readonly bool IsAtEnd => rest.IsEmpty;

    public int Field { get; private set; }

    /// <summary>The field's value, if it is a number.</summary>
    public long Number { get; private set; }

    /// <summary>The field's value, if it is text, a message or a packed list.</summary>
    public ReadOnlySpan<byte> Bytes { get; private set; }

    public static long Unzigzag(long value) => (value >>> 1) ^ -(value & 1);

    /// <summary>What a message holds in the last field of this number. Empty if it has none.</summary>
    public static ReadOnlySpan<byte> BytesOf(ReadOnlySpan<byte> message, int field)
    {
        ReadOnlySpan<byte> found = [];
        for (var reader = new ProtoReader(message); reader.MoveNext(); )
        {
            if (reader.Field == field)
                found = reader.Bytes;
        }

        return found;
    }

    public static long NumberOf(ReadOnlySpan<byte> message, int field, long usual = 0)
    {
        for (var reader = new ProtoReader(message); reader.MoveNext(); )
        {
            if (reader.Field == field)
                return reader.Number;
        }

        return usual;
    }

    public bool MoveNext()
    {
        if (IsAtEnd)
            return false;
        long key = ReadVarint();
        Field = (int)(key >> 3);
        Number = (key & 7) == VarintType ? ReadVarint() : 0;
        long length = (key & 7) switch
        {
            VarintType => 0,
            LengthType => ReadVarint(),
            Fixed64Type => 8,
            Fixed32Type => 4,
            _ => throw new InvalidDataException("a field has an unknown type"),
        };
        if (length < 0 || length > rest.Length)
            throw new InvalidDataException("a field runs past its message");
        Bytes = rest[..(int)length];
        rest = rest[(int)length..];
        return true;
    }

    /// <summary>The next number of a packed list.</summary>
    public long ReadVarint()
    {
        long value = 0;
        for (int shift = 0; shift < 64 && !IsAtEnd; shift += 7)
        {
            byte next = rest[0];
            rest = rest[1..];
            value |= (long)(next & 0x7F) << shift;
            if (next < 0x80)
                return value;
        }

        throw new InvalidDataException("a number is cut short");
    }

    public long ReadSigned() => Unzigzag(ReadVarint());
}
