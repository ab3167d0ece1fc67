namespace VehiclePlanner.Tests;

public sealed class DeviceFuzzTests
{
    public static TheoryData<string, string> Protocols { get; } =
        new()
        {
            { "lidar", "lidar:dialect=colaA" },
            { "lidar", "lidar:dialect=colaB" },
            { "gps", "" },
            { "base", "" },
            { "imu", "" },
            { "imu", "imu:model=um6" },
        };

    /// <summary>Damage can pass a checksum of eight bits by luck, and so swallow what follows, but rarely.</summary>
    [Theory]
    [MemberData(nameof(Protocols))]
    public void TheNextGoodFrameIsFoundAfterAnyDamage(string device, string settings)
    {
        using var run = new SimulatedRun($"{SimulatedRun.Driving} {settings}");
        List<byte[]> good = [];
        Tamper(run, device, frame =>
        {
            good.Add(frame);
            return frame;
        });
        run.Run(1);

        Assert.NotEmpty(good);
        Assert.Equal(good, Wire.Frames(FramerOf(device), [.. good.SelectMany(frame => frame)], () => 100));

        int[] seeds = [.. Mutator.Seeds(2000)];
        int missed = 0;
        int failedALateCheck = 0;
        foreach (int seed in seeds)
        {
            byte[] damaged = new Mutator(seed).Damage(good[seed % good.Count]);
            byte[] next = good[(seed + 1) % good.Count];
            Framer framer = FramerOf(device);
            List<byte[]> found = Wire.Frames(framer, [.. damaged, .. next], () => 1 + seed % 500);
            if (found.Count == 0 || !found[^1].SequenceEqual(next))
                missed++;
            if (framer.DamagedFrames > 0)
                failedALateCheck++;
        }

        Assert.InRange(missed, 0, seeds.Length / 500);
        Assert.InRange(failedALateCheck, seeds.Length / 10, seeds.Length);
    }

    /// <summary>
    /// The checksums are made good, so that the nonsense reaches the decoders, the filter and the controller.
    /// </summary>
    [Theory]
    [MemberData(nameof(Protocols))]
    public void NonsenseInSoundFramesNeitherCrashesTheVehicleNorOutlastsItsCause(string device, string settings)
    {
        foreach (int seed in Mutator.Seeds(1))
        {
            using var run = new SimulatedRun($"{SimulatedRun.Driving} {settings}");
            var mutator = new Mutator(seed);
            run.Run(1);
            run.SetOut();
            run.Ticked = () => Assert.InRange(run.BytesAllocated, 0, 1 << 20);
            int mutants = 0;
            int soundMutants = 0;
            Tamper(run, device, frame =>
            {
                Assert.Equal(frame, SoundFrameIn(device, Resealed(frame, body => body)));
                if (!mutator.OneIn(3))
                    return frame;
                byte[] mutant = Resealed(frame, mutator.Damage);
                mutants++;
                if (SoundFrameIn(device, mutant) is { } sound && !sound.SequenceEqual(frame))
                    soundMutants++;
                return mutant;
            });
            run.Run(10);
            run[device].Tamper = null;

            Assert.True(soundMutants > mutants / 4, $"Seed {seed}: {soundMutants} of {mutants} reached the decoder.");
            Assert.False(run.World.HasCollided, $"Seed {seed}");
            Assert.All(run.Reports.OfType<StateReport>(), state =>
                Assert.True(double.IsFinite(state.Pose?.Pose.Yaw ?? 0), $"Seed {seed}")
            );
            Assert.True(
                run.RunUntil(
                    () =>
                        run[device].Session.Monitor.Health.Status == DeviceStatus.Ok
                        && run.Perception.Pose is not null
                        && run.PositionError < 0.2,
                    30
                ),
                $"Seed {seed}: {string.Join(' ', run.Problems)}"
            );
        }
    }

    private static void Tamper(SimulatedRun run, string device, Func<byte[], byte[]> change) =>
        run[device].Tamper = bytes => [.. Wire.Frames(FramerOf(device), bytes, () => int.MaxValue).SelectMany(change)];

    private static byte[] SoundFrameIn(string device, byte[] bytes) =>
        Wire.Frames(FramerOf(device), bytes, () => int.MaxValue).FirstOrDefault();

    private static Framer FramerOf(string device) =>
        device switch
        {
            "lidar" => new ColaFramer(),
            "gps" => new NmeaFramer(),
            "base" => new HorizonFramer(),
            _ => new UmFramer(),
        };

    private static byte[] Resealed(byte[] frame, Func<byte[], byte[]> damage) =>
        frame switch
        {
            [2, 2, ..] when damage(frame[8..^1]) is var body =>
            [
                .. frame[..6],
                (byte)(body.Length >> 8),
                (byte)body.Length,
                .. body,
                (byte)body.Aggregate(0, (sum, value) => sum ^ value),
            ],
            [2, ..] => [2, .. damage(frame[1..^1]), 3],
            [(byte)'$', ..] => Encoding.Latin1.GetBytes(
                SimulatedGps.Sentence(Encoding.Latin1.GetString(damage(frame[1..^3])))
            ),
            [0xAA, ..] => SimulatedHusky.Frame(
                HorizonFramer.TypeOf(frame),
                HorizonFramer.StampOf(frame),
                damage(frame[12..^2])
            ),
            _ => SimulatedUm.Packet(frame[4], [.. damage(frame[5..^2]).Concat(new byte[60]).Take(frame.Length - 7)]),
        };
}
