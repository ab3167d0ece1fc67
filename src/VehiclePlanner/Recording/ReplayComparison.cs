using System.Text.Json;
using System.Text.Json.Nodes;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>
/// Holds a replay's decisions against the live run's, tick by tick, so that one decision too many or too few does not
/// put all the later ones out of step.
/// </summary>
internal sealed class ReplayComparison
{
    private readonly Queue<Decision> unmatched = [];

    public int Compared { get; private set; }

    public int Differences { get; private set; }

    public string? FirstDifference { get; private set; }

    public void AddReplayed(Decision decision) => unmatched.Enqueue(decision);

    public void MatchLive(McapMessage live)
    {
        bool isReplayed = unmatched.TryDequeue(out Decision replayed) && replayed.Channel == live.Topic;
        string? difference = isReplayed ? DescribeDifference(live.Data, replayed.Payload) : "is missing";
        Count(live.Topic, live.Time, difference);
    }

    /// <summary>Call when the next tick's record shows that the live run decided no more in this one.</summary>
    public void EndTick(double time)
    {
        while (unmatched.TryDequeue(out Decision extra))
            Count(extra.Channel, time, "is not in the live run");
    }

    /// <returns>Null if there is none.</returns>
    private static string? DescribeDifference(byte[] live, byte[] replayed)
    {
        if (live.AsSpan().SequenceEqual(replayed))
            return null;
        try
        {
            JsonNode? replayedMessage = JsonNode.Parse(replayed);
            JsonObject liveMessage = JsonNode.Parse(live) as JsonObject ?? [];
            foreach ((string key, JsonNode? value) in liveMessage)
            {
                // These tell of the computer and its paths, which a replay does not have.
                if (key is "problems" or "devices")
                    continue;
                if (!Matches(value, replayedMessage?[key]))
                    return $"differs in {UserText.Quote(key)}";
            }

            return null;
        }
        catch (Exception error) when (error is JsonException or ArgumentException or InvalidOperationException)
        {
            return "is damaged in the recording";
        }
    }

    /// <summary>Only the recording's fields count, since a later release may add more at any depth.</summary>
    private static bool Matches(JsonNode? live, JsonNode? replayed)
    {
        if (live is JsonObject liveObject && replayed is JsonObject replayedObject)
            return liveObject.All(member => Matches(member.Value, replayedObject[member.Key]));
        return JsonNode.DeepEquals(live, replayed);
    }

    private void Count(string channel, double time, string? difference)
    {
        Compared++;
        if (difference is null)
            return;
        Differences++;
        FirstDifference ??= $"At {time:0.000} s the {channel} {difference}.";
    }
}
