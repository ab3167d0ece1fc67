namespace VehiclePlanner.Tests;

public sealed class PointTextTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(6)]
    [InlineData(9)]
    public void PointsAreWrittenJustAsTheirNumbersWouldBe(int decimals)
    {
        var random = new SeededRandom(1);
        double Any() => random.Between(-1, 1) * Math.Pow(10, random.Between(-8, 17));
        double[] odd = [0, -0.0, 1, -20, 0.5, 2.5, -0.004, 1e-4, 1e-5, 0.9999999, 1e9, double.NaN, double.MaxValue];
        Point2[] points =
        [
            .. odd.Select(value => new Point2(1.25, value)),
            .. Enumerable.Range(0, 5000).Select(_ => new Point2(Any(), Any())),
        ];

        byte[] expected = Core.Json.Object(json =>
        {
            json.WriteStartArray("points");
            foreach (Point2 point in points)
            {
                json.WriteStartArray();
                json.Value(point.X, decimals);
                json.Value(point.Y, decimals);
                json.WriteEndArray();
            }

            json.WriteEndArray();
        });
        byte[] written = Core.Json.Object(json => json.Points("points", points, decimals));
        Assert.Equal(Encoding.UTF8.GetString(expected), Encoding.UTF8.GetString(written));
    }
}
