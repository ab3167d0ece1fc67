using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Devices;

/// <summary>
/// Decodes LMDscandata. The geometry comes from each telegram, so any rate, step and output range will do.
/// </summary>
internal static class ScanTelegram
{
    private const double RadiansPerUnit = Angles.Degree / 10_000;
    private const int StraightAheadUnits = 900_000;
    private const int ChannelNameLetters = 5;
    private const float MaxScale = 100;
    private const float MaxOffsetMillimetres = 1000;

    // Smaller values are not distances: 0 means no echo, and the others a beam that could not be measured.
    private const int MinRawDistance = 16;

    public static bool Is(in ColaReader telegram) =>
        telegram.Name.SequenceEqual("LMDscandata"u8)
        && (telegram.Verb.SequenceEqual("sSN"u8) || telegram.Verb.SequenceEqual("sRA"u8));

    /// <summary>Reads the first echo's distances. On failure <paramref name="scan"/> holds nothing of use.</summary>
    public static bool TryDecode(ColaReader telegram, LaserScan scan)
    {
        ReadHeader(ref telegram, scan);
        scan.Count = 0;
        if (!TryReadChannels(ref telegram, scan, is16Bit: true))
            return false;
        if (!TryReadChannels(ref telegram, scan, is16Bit: false))
            return false;
        return TryReadTail(ref telegram) && scan.Count > 0;
    }

    private static void ReadHeader(ref ColaReader telegram, LaserScan scan)
    {
        telegram.U16(); // Version
        telegram.U16(); // Device number
        telegram.U32(); // Serial number

        // Which of the two bytes holds the dirt codes is not documented.
        int firstStatus = telegram.U8();
        int secondStatus = telegram.U8();
        scan.Status = firstStatus | secondStatus;

        telegram.U16(); // Telegram counter
        scan.Counter = telegram.U16();
        scan.DeviceTime = telegram.U32() / 1e6;
        telegram.U32(); // Time of sending
        telegram.U8(); // Inputs
        telegram.U8();
        telegram.U8(); // Outputs
        telegram.U8();
        telegram.U16(); // Reserved
        scan.RateHz = telegram.U32() / 100.0;
        telegram.U32(); // Beams a second

        int encoders = telegram.U16();
        for (int encoder = 0; encoder < encoders && !telegram.Failed; encoder++)
        {
            telegram.U32(); // Position
            telegram.U16(); // Speed
        }
    }

    private static bool TryReadChannels(ref ColaReader telegram, LaserScan scan, bool is16Bit)
    {
        int channels = telegram.U16();
        for (int channel = 0; channel < channels && !telegram.Failed; channel++)
        {
            if (!TryReadChannel(ref telegram, scan, is16Bit))
                return false;
        }

        return !telegram.Failed;
    }

    private static bool TryReadChannel(ref ColaReader telegram, LaserScan scan, bool is16Bit)
    {
        ReadOnlySpan<byte> name = telegram.Letters(ChannelNameLetters);
        float scale = telegram.F32();
        float offset = telegram.F32();
        long startUnits = telegram.I32();
        int stepUnits = telegram.U16();
        int beams = telegram.U16();
        if (beams > LaserScan.MaxBeams)
            return false;

        bool isFirstEcho = is16Bit && name.SequenceEqual("DIST1"u8);
        if (!isFirstEcho)
        {
            SkipValues(ref telegram, beams, is16Bit);
            return true;
        }

        bool isPlausible = stepUnits > 0 && scale is > 0 and <= MaxScale && offset is >= 0 and <= MaxOffsetMillimetres;
        if (!isPlausible)
            return false;
        scan.StartAngle = (startUnits - StraightAheadUnits) * RadiansPerUnit;
        scan.Step = stepUnits * RadiansPerUnit;
        scan.Count = beams;
        for (int beam = 0; beam < beams; beam++)
            scan.Ranges[beam] = Metres(telegram.U16(), scale, offset);
        return true;
    }

    private static void SkipValues(ref ColaReader telegram, int count, bool is16Bit)
    {
        for (int value = 0; value < count; value++)
        {
            if (is16Bit)
                telegram.U16();
            else
                telegram.U8();
        }
    }

    private static float Metres(int raw, float scale, float offset)
    {
        if (raw >= MinRawDistance)
            return (raw * scale + offset) / 1000;
        return raw == 0 ? float.PositiveInfinity : float.NaN;
    }

    /// <summary>
    /// A telegram ends with optional blocks, each behind a flag of 0 or 1. Text has no checksum, but if values were
    /// lost or gained on the way, those flags are out of place.
    /// </summary>
    private static bool TryReadTail(ref ColaReader telegram)
    {
        // Position, name and comment. The daemon asks for none of them, and does not look behind one.
        const int unreadBlocks = 3;
        for (int block = 0; block < unreadBlocks; block++)
        {
            int isPresent = telegram.U16();
            if (isPresent != 0)
                return isPresent == 1;
        }

        int hasTime = telegram.U16();
        if (hasTime > 1)
            return false;
        if (hasTime == 1)
        {
            telegram.U16(); // Year
            SkipValues(ref telegram, count: 5, is16Bit: false); // Month, day, hour, minute and second
            telegram.U32(); // Microseconds
        }

        int hasEvent = telegram.U16();
        return hasEvent <= 1 && !telegram.Failed;
    }
}
