using System.Globalization;

namespace VehiclePlanner.Devices;

/// <summary>Reads a telegram's fields in either dialect. Past the end or at a malformed field it gives zeros and sets <see cref="Failed"/>.</summary>
internal ref struct ColaReader
{
    private readonly bool isBinary;
    private ReadOnlySpan<byte> rest;

    public ColaReader(ReadOnlySpan<byte> body, ColaDialect dialect)
    {
        isBinary = dialect == ColaDialect.ColaB;
        Verb = body[..Math.Min(3, body.Length)];
        rest = body[Verb.Length..];

        // An error names no request, and in CoLa-B its code follows with no space.
        if (IsError && isBinary)
            return;
        rest = rest.TrimStart((byte)' ');
        Name = IsError ? [] : Token();
    }

    public ReadOnlySpan<byte> Verb { get; }

    public ReadOnlySpan<byte> Name { get; }

    public readonly bool IsError => Verb.SequenceEqual("sFA"u8);

    public bool Failed { get; private set; }

    public int U8() => (int)Unsigned(1);

    public int U16() => (int)Unsigned(2);

    public uint U32() => Unsigned(4);

    public int I32() => (int)Unsigned(4);

    public float F32() => BitConverter.UInt32BitsToSingle(Unsigned(4));

    public ReadOnlySpan<byte> Letters(int count) => isBinary ? Take(count) : Token();

    private uint Unsigned(int bytes)
    {
        uint value = 0;
        if (!isBinary)
        {
            Failed |=
                !uint.TryParse(Token(), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out value)
                || (ulong)value >> 8 * bytes != 0;
            return Failed ? 0 : value;
        }

        foreach (byte part in Take(bytes))
            value = value << 8 | part;
        return value;
    }

    private ReadOnlySpan<byte> Take(int count)
    {
        Failed |= rest.Length < count;
        ReadOnlySpan<byte> taken = Failed ? [] : rest[..count];
        rest = rest[taken.Length..];
        return taken;
    }

    private ReadOnlySpan<byte> Token()
    {
        int gap = rest.IndexOf((byte)' ');
        ReadOnlySpan<byte> token = gap < 0 ? rest : rest[..gap];
        rest = gap < 0 ? [] : rest[(gap + 1)..];
        return token;
    }
}
