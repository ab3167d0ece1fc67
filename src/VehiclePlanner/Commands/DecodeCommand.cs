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
            Decoder decoder = DecoderFor(protocol(parsed).Choice<Protocol>());
            Framer framer = decoder.Framer;
            string path = file(parsed).Text();
            using Stream input = path == "-" ? Console.OpenStandardInput() : InputFile.AsUtf8(InputFile.Open(path));
            long frames = PrintFrames(input, decoder, terminal);
            if (frames == 0)
            {
                throw new InputException(
                    $"{path}: there is no {protocol(parsed).Text()} message in its {framer.JunkBytes} bytes. "
                        + "Check the protocol and the baud rate."
                );
            }

            long damaged = framer.DamagedFrames;
            if (damaged > 0)
                terminal.Warn($"{damaged} messages were cut short or failed their checksum, and were skipped.");
            return ExitCode.Done;
        });
    }

    private static Decoder DecoderFor(Protocol protocol)
    {
        var scan = new LaserScan();
        return protocol switch
        {
            Protocol.Lms => new Decoder(new ColaFramer(), (json, frame) => DecodedJson.Lms(json, frame, scan)),
            Protocol.Nmea => new Decoder(new NmeaFramer(), DecodedJson.Nmea),
            Protocol.Husky => new Decoder(new HorizonFramer(), DecodedJson.Husky),
            Protocol.Um6 => new Decoder(new UmFramer(), (json, frame) => DecodedJson.Um(json, frame, ImuModel.Um6)),
            _ => new Decoder(new UmFramer(), (json, frame) => DecodedJson.Um(json, frame, ImuModel.Um7)),
        };
    }

    /// <summary>Returns how many frames there were.</summary>
    private static long PrintFrames(Stream input, Decoder decoder, Terminal terminal)
    {
        byte[] buffer = new byte[1 << 16];
        long frames = 0;
        int count;
        do
        {
            count = input.Read(buffer);
            if (count == 0)
                decoder.Framer.End();
            ReadOnlySpan<byte> bytes = buffer.AsSpan(0, count);
            while (decoder.Framer.TryRead(ref bytes, out ReadOnlySpan<byte> frame))
            {
                byte[] copy = frame.ToArray();
                terminal.WriteJson(json => decoder.Describe(json, copy));
                frames++;
            }
        } while (count > 0);

        return frames;
    }

    private sealed record Decoder(Framer Framer, Action<Utf8JsonWriter, byte[]> Describe);
}
