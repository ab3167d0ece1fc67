namespace VehiclePlanner.Tests;

public sealed class ZoneSetTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    public void TheClearanceIsTheTrueDistanceAmongManyOverlappingZones(double margin)
    {
        var random = new SeededRandom(5);
        Zone[] zones = [.. Enumerable.Range(0, 60).Select(index => Star(index, random))];
        Segment[] edges = [.. zones.SelectMany(zone => Polygons.Edges(zone.Polygon))];
        ObstacleSet obstacles = ObstacleSet.Of(new ZoneSet(zones).Widened(margin));
        int free = 0;
        for (int trial = 0; trial < 2000; trial++)
        {
            var from = new Point2(random.Between(0, 100), random.Between(0, 100));
            var way = new Segment(from, from + Point2.Polar(trial % 3, trial));
            double truth = Math.Sqrt(edges.Min(edge => edge.SquaredDistanceTo(way)));
            double clearance = obstacles.Clearance(way.From, way.To, enough: 4);
            if (truth == 0 || zones.Any(zone => Surrounds(zone, from)))
            {
                Assert.True(clearance < 0);
                continue;
            }

            // A slit of a few centimetres between two zones counts as closed.
            free++;
            Assert.Equal(Math.Min(truth - margin, 4), clearance, truth < 0.5 ? 0.05 : 1e-9);
        }

        Assert.InRange(free, 500, 1800);
    }

    [Theory]
    [InlineData(9)]
    [InlineData(10)]
    [InlineData(10.01)]
    public void KeepInZonesThatOverlapOrShareAnEdgeAreOneArea(double secondLeft)
    {
        ZoneBorder border = new ZoneSet([Zones.KeepIn(0, 0, 10, 10), Zones.KeepIn(secondLeft, 2, 20, 8)]).Border;
        Assert.Equal(3, border.Clearance(new(5, 5), new(15, 5), enough: 9), 1e-3);
        Assert.Equal(3, border.Clearance(new(10.005, 5), new(10.005, 5), enough: 9), 1e-3);
        Assert.Equal(0.5, border.Clearance(new(9.5, 9), new(9.5, 9), enough: 9), 1e-9);
        Assert.Equal(1, border.DepthAt(new(15, 9)), 1e-9);
    }

    [Fact]
    public void AQuestionAllocatesNothing()
    {
        ObstacleSet obstacles = ObstacleSet.Of(new([Zones.KeepIn(0, 0, 9, 9), Zones.KeepOut(4, 4, 5, 5)]));
        var body = new Footprint(1, 0.6);
        double Ask() => obstacles.Clearance(new(1, 3), new(3, 3), 5) + obstacles.GapTo(new(3, 4.5, 0), body, 2);

        Assert.Equal(1.5, Ask(), 1e-9);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Ask();
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Theory]
    [InlineData("keepOut\"", "0 0, 1 1", "at least 3 different corners")]
    [InlineData("keepOut\"", "0 0, 1 1, 1 1, 0 0", "at least 3 different corners")]
    [InlineData("keepOut\"", "0 0, 1 1, 2 2", "encloses no ground")]
    [InlineData("keepIn\"", "0 0, 2 2, 2 0, 0 2", "crosses itself")]
    [InlineData("keepIn\"", "0 0, 4 0, 4 4, 2 0, 0 4", "crosses itself")]
    [InlineData("keepOut\"", "0 0, 1 0, \"NaN\" 1", "polygon[2].x")]
    [InlineData("pond\"", "0 0, 1 0, 1 1", "must be one of keepOut")]
    [InlineData("slow\"", "0 0, 1 0, 1 1", "maxSpeed' is missing")]
    [InlineData("slow\", \"maxSpeed\": 0", "0 0, 1 0, 1 1", "maxSpeed")]
    [InlineData("exposure\", \"level\": -1", "0 0, 1 0, 1 1", "level")]
    [InlineData("keepOut\", \"level\": 1", "0 0, 1 0, 1 1", "only to a zone of the kind exposure")]
    public void ABadZoneIsRefusedWithItsCause(string kind, string corners, string cause)
    {
        IEnumerable<string> points = corners.Split(", ").Select(pair => $"{{\"x\":{pair.Replace(" ", ",\"y\":")}}}");
        string zone = $$"""{ "kind": "{{kind}}, "polygon": [{{string.Join(',', points)}}] }""";
        byte[] payload = Encoding.UTF8.GetBytes($$"""{ "id": "a", "type": "setZones", "zones": [{{zone}}] }""");
        Refusal refusal = CommandReader.Read(payload, isRetained: false, maxThreats: 0, now: 0).Refusal.Refusal;
        Assert.Equal(RefusalReason.BadCommand, refusal.Reason);
        Assert.Contains(cause, refusal.Message);
    }

    [Fact]
    public void ZonesBeyondTheLimitsAreRefused()
    {
        string Refusal(IEnumerable<Zone> zones) => Assert.Throws<InputException>(() => new ZoneSet(zones)).Message;

        IEnumerable<int> hundred = Enumerable.Range(0, 100);
        IEnumerable<Zone> rows = hundred.Select(row => Zones.KeepOut(-1, row, 101, row + 0.5));
        IEnumerable<Zone> columns = hundred.Select(column => Zones.KeepOut(column, -1, column + 0.5, 101));
        Assert.Contains("pieces", Refusal(rows.Concat(columns)));
        Assert.Contains("the limit is 256", Refusal(rows.Concat(rows).Concat(rows)));
        Assert.Contains("Two zones have the id", Refusal(rows.Concat(rows)));
        Assert.Contains("not a number", Refusal([Zones.KeepOut(0, 0, double.NaN, 1)]));
    }

    private static Zone Star(int index, SeededRandom random)
    {
        var middle = new Point2(random.Between(0, 100), random.Between(0, 100));
        double turn = (index % 2 == 0 ? Math.Tau : -Math.Tau) / 12;
        Point2[] corners = new Point2[12];
        for (int corner = 0; corner < corners.Length; corner++)
            corners[corner] = middle + Point2.Polar(random.Between(2, 8), corner * turn);
        return new Zone($"star {index}", ZoneKind.KeepOut, corners);
    }

    /// <summary>By the angle that the edges span, which is not how the code tells.</summary>
    private static bool Surrounds(Zone zone, Point2 point) =>
        Polygons.Edges(zone.Polygon).Sum(edge => Angles.Wrap((edge.To - point).Bearing - (edge.From - point).Bearing))
        > Math.PI;
}
