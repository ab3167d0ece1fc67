using System.Buffers;

namespace VehiclePlanner.Tests;

public sealed class LmsDecodingTests
{
    [Theory]
    [InlineData("lms111-colab")]
    [InlineData("lms111-colaa-transcoded")]
    [InlineData("lms511-colab")]
    [InlineData("tim5xx-colaa-single")]
    public void CapturesDecodeToTheRecordedValues(string name)
    {
        JsonNode expected = Repository.ReadJson(Repository.Data($"devices/lms/{name}.expected.json"));
        List<LaserScan> scans = Scans(File.ReadAllBytes(Repository.Data($"devices/lms/{name}.bin")));
        Assert.Equal(expected.Real("scans"), scans.Count);

        // The recorded sums are of raw values, the special ones included.
        (double Raw, double Count)[] special =
        [
            .. expected["dist1_values_below_16"]
                .AsObject()
                .Select(pair => (JsonNode.Parse(pair.Key).GetValue<double>(), pair.Value.GetValue<double>())),
        ];
        JsonNode channel = expected["first_scan"]["channels"][0];
        float[] ranges = [.. scans.SelectMany(scan => scan.Ranges.ToArray())];
        Assert.Equal(special.Sum(value => value.Count), ranges.Count(range => !float.IsFinite(range)));
        Assert.Equal(
            expected.Real("dist1_sum_all_scans") - special.Sum(value => value.Raw * value.Count),
            ranges.Where(float.IsFinite).Sum(range => Math.Round(range * 1000.0 / channel.Real("scale")))
        );
        Assert.Equal(
            (expected["first_scan"].Real("scan_counter"), channel.Real("count")),
            (scans[0].Counter, scans[0].Count)
        );
        Assert.Equal(channel.Real("start_angle_1e4deg") / 1e4 - 90, scans[0].StartAngle / Angles.Degree, 9);
        Assert.Equal(channel.Real("step_1e4deg") / 1e4, scans[0].Step / Angles.Degree, 9);
    }

    [Fact]
    public void TheSimulatorAnswersAsTheRecordedScannerDid()
    {
        string[][] recorded = Repository.Rows(Repository.Data("devices/lms/lms111-colab.handshake.tsv"), '\t');
        var world = new World(Grids.Of(1, 1, 1, (_, _) => false), default);
        var scanner = new SimulatedLms(new Optics(world, default, Optics.UsualHeightMetres, new(1)), false, new(1));
        foreach (
            string request in (string[])
                ["sMN SetAccessMode", "sWN LMDscandatacfg", "sMN LMCstartmeas", "sMN Run", "sEN LMDscandata"]
        )
        {
            int row = Array.FindIndex(recorded, line => line[2] == request);
            scanner.Outgoing.ResetWrittenCount();
            scanner.Receive(Convert.FromHexString(recorded[row][3]), 0);
            Assert.Equal(
                recorded[row..].First(line => line[1] == "scanner" && line[2][3..] == request[3..])[3],
                Convert.ToHexStringLower(scanner.Outgoing.WrittenSpan)
            );
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ADamagedScanIsDroppedAndTheNextIsFound(bool isBinary)
    {
        byte[] good = Telegram(isBinary, 1000, 0, 1, 2500);
        byte[] shortOfAValue = [.. good[..^3], .. good[^1..]];
        List<LaserScan> scans = Scans([2, 2, 0xFF, .. good[..50], .. good, .. shortOfAValue, 3, 2, .. good]);
        Assert.Equal(2, scans.Count);
        Assert.Equal([1f, float.PositiveInfinity, float.NaN, 2.5f], scans[1].Ranges.ToArray());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void DecodingAScanAllocatesNothing(bool isBinary)
    {
        var session = new LmsSession(new(new TcpAddress("localhost", 1), LidarMount.Centred), new(), new("lidar"));
        session.Begin(0);
        session.Receive(Telegram(isBinary, 500), 0);
        byte[] next = Telegram(isBinary, [.. Enumerable.Range(100, 541)]);
        long before = GC.GetAllocatedBytesForCurrentThread();
        session.Receive(next, 0.02);
        session.Poll(0.02);
        Assert.Equal((0, 2), (GC.GetAllocatedBytesForCurrentThread() - before, session.Monitor.GoodMessages));
    }

    [Fact]
    public void AReplyBeforeAnyRequestIsIgnored()
    {
        var session = new LmsSession(new(new TcpAddress("localhost", 1), LidarMount.Centred), new(), new("lidar"));
        session.Receive("\u0002sAN Run 1\u0003"u8, 0);
        Assert.Equal(0, session.Outgoing.WrittenCount);
    }

    internal static byte[] Telegram(bool isBinary, params int[] millimetres)
    {
        var bytes = new ArrayBufferWriter<byte>();
        new LmsTelegram { IsBinary = isBinary }
            .Scan(millimetres.Length, 0, 5000, millimetres)
            .Send(bytes);
        return bytes.WrittenSpan.ToArray();
    }

    private static List<LaserScan> Scans(byte[] bytes)
    {
        List<LaserScan> scans = [];
        foreach (byte[] frame in Wire.FramesHoweverSplit(() => new ColaFramer(), bytes))
        {
            ColaReader telegram = ColaFramer.Open(frame);
            var scan = new LaserScan();
            if (ScanTelegram.Is(telegram) && ScanTelegram.TryDecode(telegram, scan))
                scans.Add(scan);
        }

        return scans;
    }
}
