using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Devices;

/// <summary>Decodes LMDscandata. The geometry comes from each telegram, so any rate, step and output range will do.</summary>
internal static class ScanTelegram
{
    private const double RadiansPerUnit = Angles.Degree / 10_000;
    private const int StraightAhead = 900_000;
    private const int LeastDistance = 16;

    public static bool Is(in ColaReader telegram) =>
        telegram.Name.SequenceEqual("LMDscandata"u8)
        && (telegram.Verb.SequenceEqual("sSN"u8) || telegram.Verb.SequenceEqual("sRA"u8));

    /// <summary>Reads the first echo's distances. On failure <paramref name="scan"/> holds nothing of use.</summary>
    public static bool TryDecode(ColaReader telegram, LaserScan scan)
    {
        ReadHeader(ref telegram, scan);
        scan.Count = 0;
        return TryReadChannels(ref telegram, scan, wide: true)
            && TryReadChannels(ref telegram, scan, wide: false)
            && HasSoundTail(ref telegram)
            && scan.Count > 0;
    }

    private static void ReadHeader(ref ColaReader telegram, LaserScan scan)
    {
        _ = (Version: telegram.U16(), Device: telegram.U16(), SerialNumber: telegram.U32());

        // Which of the two bytes holds the dirt codes is not documented.
        scan.Status = telegram.U8() | telegram.U8();
        (_, scan.Counter) = (telegram.U16(), telegram.U16());
        (scan.DeviceTime, _) = (telegram.U32() / 1e6, telegram.U32());
        _ = (Inputs: telegram.U8() | telegram.U8(), Outputs: telegram.U8() | telegram.U8(), Reserved: telegram.U16());
        (scan.RateHz, _) = (telegram.U32() / 100.0, telegram.U32());
        for (int encoders = telegram.U16(); encoders > 0 && !telegram.Failed; encoders--)
            _ = (Position: telegram.U32(), Speed: telegram.U16());
    }

    private static bool TryReadChannels(ref ColaReader telegram, LaserScan scan, bool wide)
    {
        for (int channels = telegram.U16(); channels > 0 && !telegram.Failed; channels--)
        {
            bool isWanted = telegram.Letters(5).SequenceEqual("DIST1"u8) && wide;
            (float scale, float offset, long start, int step, int count) = (
                telegram.F32(),
                telegram.F32(),
                telegram.I32(),
                telegram.U16(),
                telegram.U16()
            );
            if (
                count > LaserScan.MostBeams
                || (isWanted && !(step > 0 && scale is > 0 and <= 100 && offset is >= 0 and <= 1000))
            )
                return false;
            if (isWanted)
                (scan.StartAngle, scan.Step, scan.Count) = (
                    (start - StraightAhead) * RadiansPerUnit,
                    step * RadiansPerUnit,
                    count
                );
            for (int beam = 0; beam < count; beam++)
            {
                int raw = wide ? telegram.U16() : telegram.U8();
                if (isWanted)
                    scan.Ranges[beam] =
                        raw >= LeastDistance ? (raw * scale + offset) / 1000
                        : raw == 0 ? float.PositiveInfinity
                        : float.NaN;
            }
        }

        return !telegram.Failed;
    }

    /// <summary>Text has no checksum. If values were lost or gained on the way, the flags that end the telegram are out of place.</summary>
    private static bool HasSoundTail(ref ColaReader telegram)
    {
        const int positionNameAndComment = 3;
        for (int block = 0; block < positionNameAndComment; block++)
        {
            if (telegram.U16() is not 0 and int present)
                return present == 1;
        }

        int hasTime = telegram.U16();
        if (hasTime == 1)
            _ = (
                Date: (telegram.U16(), telegram.U8(), telegram.U8()),
                Time: (telegram.U8(), telegram.U8(), telegram.U8(), telegram.U32())
            );
        return hasTime <= 1 && telegram.U16() <= 1 && !telegram.Failed;
    }
}
