using System.Globalization;

namespace VehiclePlanner.Devices;

/// <summary>
/// Reads a telegram's fields in either dialect. Past the end or at a malformed field it gives zeros and sets
/// <see cref="Failed"/>.
/// </summary>
internal ref struct ColaReader
{
    private const int VerbLetters = 3;

    private readonly bool isBinary;
    private ReadOnlySpan<byte> rest;

    public ColaReader(ReadOnlySpan<byte> body, ColaDialect dialect)
    {
        isBinary = dialect == ColaDialect.ColaB;
        Verb = body[..Math.Min(VerbLetters, body.Length)];
        rest = body[Verb.Length..];

        // An error names no request, and in CoLa-B its code follows with no space.
        if (IsError && isBinary)
            return;
        rest = rest.TrimStart((byte)' ');
        if (!IsError)
            Name = TakeWord();
    }

    /// <summary>The kind of telegram, such as sAN.</summary>
    public ReadOnlySpan<byte> Verb { get; }

    /// <summary>What it is about, such as LMDscandata.</summary>
    public ReadOnlySpan<byte> Name { get; }

    public readonly bool IsError => Verb.SequenceEqual("sFA"u8);

    public bool Failed { get; private set; }

    public int U8() => (int)Unsigned(1);

    public int U16() => (int)Unsigned(2);

    public uint U32() => Unsigned(4);

    public int I32() => (int)Unsigned(4);

    public float F32() => BitConverter.UInt32BitsToSingle(Unsigned(4));

    public ReadOnlySpan<byte> Letters(int count) => isBinary ? TakeBytes(count) : TakeWord();

    private uint Unsigned(int bytes) => isBinary ? BigEndian(bytes) : Hexadecimal(bytes);

    private uint BigEndian(int bytes)
    {
        uint value = 0;
        foreach (byte part in TakeBytes(bytes))
            value = (value << 8) | part;
        return value;
    }

    private uint Hexadecimal(int bytes)
    {
        ReadOnlySpan<byte> word = TakeWord();
        bool isHex = uint.TryParse(word, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out uint value);
        bool fits = (ulong)value >> (8 * bytes) == 0;
        if (!isHex || !fits)
            Failed = true;
        return Failed ? 0 : value;
    }

    private ReadOnlySpan<byte> TakeBytes(int count)
    {
        if (rest.Length < count)
            Failed = true;
        if (Failed)
            return [];
        ReadOnlySpan<byte> taken = rest[..count];
        rest = rest[count..];
        return taken;
    }

    private ReadOnlySpan<byte> TakeWord()
    {
        int space = rest.IndexOf((byte)' ');
        ReadOnlySpan<byte> word = space < 0 ? rest : rest[..space];
        rest = space < 0 ? [] : rest[(space + 1)..];
        return word;
    }
}
