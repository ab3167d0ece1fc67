namespace VehiclePlanner.Tests;

public sealed class TopicTests
{
    [Fact]
    public void ATopicMatchesOnlyItsWholeName()
    {
        Assert.True(Topic.Map.Matches(Topic.Map.Of("husky")));
        Assert.False(Topic.Map.Matches(Topic.Roadmap.Of("husky")));
        Assert.False(Topic.Map.Matches(Topic.State.Of("map")));
    }
}
