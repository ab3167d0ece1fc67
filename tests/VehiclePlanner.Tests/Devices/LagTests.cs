namespace VehiclePlanner.Tests;

public sealed class LagTests
{
    [Fact]
    public void DataIsLateOnlyWhileItIsHeldUp() =>
        Assert.Equal(
            Enumerable.Range(200, 50),
            LateSamples(sample => sample / 50.0, sample => sample is >= 200 and < 250 ? 0.5 : 0.01 * (sample % 7))
        );

    [Theory]
    [InlineData(0.999, 1e9)]
    [InlineData(1, 3)]
    [InlineData(0, 1e9)]
    [InlineData(0.5, 1e9)]
    public void AClockThatDriftsWrapsStandsStillOrKeepsNoTimeRaisesNoAlarm(double pace, double wrapsAt) =>
        Assert.Empty(LateSamples(sample => pace * sample / 50 % wrapsAt, _ => 0));

    private static int[] LateSamples(Func<int, double> stampOf, Func<int, double> delayOf)
    {
        var watch = new LagWatch();
        return
        [
            .. Enumerable
                .Range(0, 100_000)
                .Where(sample => watch.IsLate(stampOf(sample), 100 + sample / 50.0 + delayOf(sample), 0.3)),
        ];
    }
}
