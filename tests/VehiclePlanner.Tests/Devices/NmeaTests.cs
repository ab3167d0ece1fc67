using System.Globalization;

namespace VehiclePlanner.Tests;

public sealed class NmeaTests
{
    private const string Place = "4807.03800,N,01131.00000,W";

    private readonly SensorInbox samples = new();
    private readonly GpsSession session;

    public NmeaTests()
    {
        session = new(new(new SerialAddress("ports/gps", 4800), default), samples, new("gps"));
        session.Begin(0);
    }

    [Fact]
    public void CapturesDecodeToTheRecordedPositions()
    {
        string[] logs = Directory.GetFiles(Repository.Data("devices/nmea"), "*.log");
        Assert.Equal(21, logs.Length);
        foreach (string log in logs)
        {
            string[][] expected =
            [
                .. Repository
                    .Rows(Path.ChangeExtension(log, "gga.csv"), ',')
                    .Where(row => row[2] is not ("0" or "") && row[3] != ""),
            ];
            FixSentence[] fixes =
            [
                .. Wire.FramesHoweverSplit(() => new NmeaFramer(), File.ReadAllBytes(log))
                    .Select(frame => NmeaDecoder.Decode(frame))
                    .OfType<FixSentence>()
                    .Where(fix => fix.Type == "GGA"),
            ];
            Assert.Equal((log, expected.Length), (log, fixes.Length));
            foreach ((string[] row, FixSentence fix) in expected.Zip(fixes))
            {
                Assert.Equal((row[1], row[2]), (fix.Utc, $"{fix.Quality}"));
                Assert.Equal(double.Parse(row[3], CultureInfo.InvariantCulture), fix.Position.Latitude, 1e-9);
                Assert.Equal(double.Parse(row[4], CultureInfo.InvariantCulture), fix.Position.Longitude, 1e-9);
            }
        }
    }

    [Fact]
    public void TheSimulatorWritesPositionsAsAReceiverDid()
    {
        string recorded = File.ReadLines(Repository.Data("devices/nmea/nmea-rtk.log"))
            .First(line => line.StartsWith("$GNGGA", StringComparison.Ordinal))
            .TrimEnd();
        Assert.Equal(recorded + "\r\n", SimulatedGps.Sentence(recorded[1..^3]));
        Assert.Contains(
            SimulatedGps.Position(((FixSentence)NmeaDecoder.Decode(Encoding.ASCII.GetBytes(recorded))).Position),
            recorded
        );
    }

    [Theory]
    [InlineData($"GPGGA,132734,{Place},1,08,0.9,545.4,M,,M,,", "FixSentence")]
    [InlineData($"BDGGA,,{Place},2", "FixSentence")]
    [InlineData($"GNGNS,132734.5,{Place},NR,12,0.9,545.4,46.9,,", "FixSentence")]
    [InlineData($"GNRMC,132734.00,A,{Place},0.013,,999999,,,D,V", "FixSentence")]
    [InlineData($"GPGGA,132734,{Place},0,,,545.4,M,,M,,", "NoFixSentence")]
    [InlineData($"GPRMC,132734,V,{Place},0,0,010126,,", "NoFixSentence")]
    [InlineData("GPGGA,,,,,,1,,,,M,,M,,", "NoFixSentence")]
    [InlineData("GPGGA,132734,48E2,N,01131.0,W,1,08,0.9,0,M,,M,,", "MalformedSentence")]
    [InlineData("GPGGA,132734,NaN,N,01131.0,W,1,08,0.9,0,M,,M,,", "MalformedSentence")]
    [InlineData("GPGGA,132734,4867.0,N,01131.0,W,1,08,0.9,0,M,,M,,", "MalformedSentence")]
    [InlineData("GPZDA,132734,01,01,2026,03E202,00", "NmeaSentence")]
    [InlineData($"PGRMC,132734,A,{Place}", "NmeaSentence")]
    [InlineData("GPHDT,,T", "NmeaSentence")]
    [InlineData("GPTHS,12.5,V", "NmeaSentence")]
    [InlineData("GPTHS,12.5,A", "HeadingSentence")]
    [InlineData("GPVTG,054.7,034.4,005.5,010.2", "CourseSentence")]
    public void OnlyAUsablePositionIsAFix(string content, string kind)
    {
        NmeaSentence sentence = NmeaDecoder.Decode(Encoding.ASCII.GetBytes(SimulatedGps.Sentence(content).TrimEnd()));
        Assert.Equal(kind, sentence.GetType().Name);
        if (sentence is FixSentence fix)
            Assert.Equal(
                (48.1173, -11.516667),
                (Math.Round(fix.Position.Latitude, 6), Math.Round(fix.Position.Longitude, 6))
            );
    }

    [Fact]
    public void ASentenceIsFoundAfterJunkAndNeedsItsChecksum()
    {
        string good = SimulatedGps.Sentence("GPHDT,12.5,T");
        byte[] bytes = Encoding.Latin1.GetBytes(
            $"\u00B5b$\u0001\u00FF$GPGG{good}$GPHDT,13.5,T\r\n{good.Replace("12", "14")}\u00FE{good}"
        );
        Assert.Equal(
            [good.TrimEnd(), good.TrimEnd()],
            Wire.FramesHoweverSplit(() => new NmeaFramer(), bytes).Select(Encoding.ASCII.GetString)
        );
    }

    [Fact]
    public void AnEpochGivesOnePositionAndDeadReckoningNone()
    {
        Say(
            0,
            $"GPGGA,000001,{Place},4,12,1.0",
            $"GAGGA,000001,{Place},4,12,1.0",
            $"GPRMC,000001,A,{Place}",
            "GPGST,000001,,,,,0.03,0.05,0.1"
        );
        Say(1, $"GPGGA,000002,{Place},4,12,1.0");
        Assert.Equal(DeviceStatus.Ok, session.Monitor.Health.Status);
        Say(2, $"GPGGA,000003,{Place},6,00,50", $"GPGGA,000004,{Place},1,00,3.3");
        Assert.Equal(DeviceStatus.NoFix, session.Monitor.Health.Status);
        List<double> sigmas = [];
        while (samples.TryTake(out Sample sample))
            sigmas.Add(sample.Fix.Value.Sigma);
        Assert.Equal([0.02, 0.05], sigmas);
    }

    [Theory]
    [InlineData(0, "Silent", "power")]
    [InlineData(500, "Error", "gps.baud, now 4800")]
    public void SilenceAndNoiseAreToldApartAndBothReopenThePort(int noise, string status, string remedy)
    {
        session.Receive([.. Enumerable.Repeat((byte)0xE6, noise)], 1);
        session.Poll(3);
        Assert.Equal((status, false), (session.Monitor.Health.Status.ToString(), session.HasGivenUp));
        Assert.Contains(remedy, session.Monitor.Health.Remedy);
        session.Poll(5.1);
        Assert.True(session.HasGivenUp);
    }

    private void Say(double now, params string[] contents) =>
        session.Receive(Encoding.ASCII.GetBytes(string.Concat(contents.Select(SimulatedGps.Sentence))), now);
}
