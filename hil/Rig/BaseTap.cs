using System.Buffers.Binary;

namespace VehiclePlanner.Hil;

/// <summary>
/// Sits in the serial line to the simulated base, and reads the speed commands that pass, with none of the product's
/// code.
/// </summary>
internal sealed class BaseTap : IDisposable
{
    // A frame: AA, the count of bytes after the next, ..., the type at 9, 55, the payload at 12, and a CRC.
    private const byte FrameStart = 0xAA;
    private const int TypeOffset = 9;
    private const int PayloadOffset = 12;
    private const ushort WheelSpeedsType = 0x0200;

    private readonly string dump;
    private readonly Child socat;

    /// <param name="scratch">Where the ports are.</param>
    /// <param name="basePort">The simulated base's, which must be there already.</param>
    public BaseTap(Scratch scratch, string basePort)
    {
        Device = scratch.PathOf("tapped-base");
        dump = scratch.PathOf("to-base.bin");
        string[] ends = [$"PTY,rawer,link={Device}", $"OPEN:{scratch.PathOf(basePort)},rawer,noctty"];
        socat = new Child("socat", ["-r", dump, .. ends]);
    }

    /// <summary>What the daemon is to open in place of the base's own port.</summary>
    public string Device { get; }

    /// <summary>Waits until the base has been told to move, and was last told to stop.</summary>
    public Task AwaitStopAsync() =>
        Eventually.GetAsync(
            () => Commands() is [.., { IsStop: true }] commands && commands.Exists(command => !command.IsStop),
            () => $"The base was last sent {string.Join(", ", Commands().TakeLast(3))}. {socat.Error}"
        );

    public void Dispose() => socat.Dispose();

    private List<WheelSpeeds> Commands()
    {
        List<WheelSpeeds> commands = [];
        ReadOnlySpan<byte> rest = File.ReadAllBytes(dump);
        while (rest.Length > PayloadOffset && rest.Length >= rest[1] + 3)
        {
            Assert.Equal(FrameStart, rest[0]);
            if (BinaryPrimitives.ReadUInt16LittleEndian(rest[TypeOffset..]) == WheelSpeedsType)
            {
                short left = BinaryPrimitives.ReadInt16LittleEndian(rest[PayloadOffset..]);
                short right = BinaryPrimitives.ReadInt16LittleEndian(rest[(PayloadOffset + 2)..]);
                commands.Add(new WheelSpeeds(left, right));
            }

            rest = rest[(rest[1] + 3)..];
        }

        return commands;
    }

    /// <summary>In centimetres a second.</summary>
    private sealed record WheelSpeeds(short Left, short Right)
    {
        public bool IsStop => Left == 0 && Right == 0;
    }
}
