using System.CommandLine;
using System.Text.Json;
using VehiclePlanner.Core;
using VehiclePlanner.Devices;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

internal static class DecodeCommand
{
    private enum Protocol
    {
        Lms,
        Nmea,
        Husky,
        Um6,
        Um7,
    }

    public static Verb Create(Terminal terminal)
    {
        var verb = new Verb(
            "decode",
            "Print a device's raw bytes as JSON Lines, by the daemon's own decoders.",
            "decode nmea receiver.log"
        );
        Func<ParseResult, Field> protocol = verb.Operand("PROTOCOL", "lms, nmea, husky, um6 or um7.");
        Func<ParseResult, Field> file = verb.Operand("FILE", "The bytes; - is standard input.");
        verb.Switch("--json", "Accepted for uniformity; the output is always JSON Lines.");
        return verb.Does(parsed =>
        {
            var scan = new LaserScan();
            (Framer framer, Action<Utf8JsonWriter, byte[]> describe) = protocol(parsed).Choice<Protocol>() switch
            {
                Protocol.Lms => ((Framer, Action<Utf8JsonWriter, byte[]>))
                    (new ColaFramer(), (json, frame) => DecodedJson.Lms(json, frame, scan)),
                Protocol.Nmea => (new NmeaFramer(), DecodedJson.Nmea),
                Protocol.Husky => (new HorizonFramer(), DecodedJson.Husky),
                Protocol um => (new UmFramer(), (json, frame) =>
                    DecodedJson.Um(json, frame, um == Protocol.Um6 ? ImuModel.Um6 : ImuModel.Um7)
                ),
            };
            string path = file(parsed).Text();
            using Stream input = path == "-" ? Console.OpenStandardInput() : InputFile.Narrowed(InputFile.Open(path));
            long frames = Decode(input, framer, frame => terminal.WriteJson(json => describe(json, frame)));
            if (frames == 0)
                throw new InputException(
                    $"{path}: there is no {protocol(parsed).Text()} message in its {framer.JunkBytes} bytes. Check the protocol and the baud rate."
                );
            if (framer.DamagedFrames > 0)
                terminal.Warn(
                    $"{framer.DamagedFrames} messages were cut short or failed their checksum, and were skipped."
                );
            return ExitCode.Done;
        });
    }

    private static long Decode(Stream input, Framer framer, Action<byte[]> take)
    {
        byte[] buffer = new byte[1 << 16];
        long frames = 0;
        for (int count = -1; count != 0; )
        {
            ReadOnlySpan<byte> bytes = buffer.AsSpan(0, count = input.Read(buffer));
            if (count == 0)
                framer.End();
            for (; framer.TryRead(ref bytes, out ReadOnlySpan<byte> frame); frames++)
                take(frame.ToArray());
        }

        return frames;
    }
}
