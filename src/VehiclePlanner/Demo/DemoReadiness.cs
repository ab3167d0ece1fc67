using System.Text.Json.Nodes;

namespace VehiclePlanner;

/// <summary>
/// Follows the demo's vehicle as it starts, and says what keeps it from being ready. The demo's daemon logs nothing, so
/// nobody else would.
/// </summary>
internal sealed class DemoReadiness(Action<string> warn)
{
    public const double GiveUpSeconds = 30;

    /// <summary>A healthy start has problems too, such as having no pose yet, but is over by then.</summary>
    private const double QuietSeconds = 3;

    /// <summary>A driver retries twice a second, so a simulated device that fails this long will not recover.</summary>
    private const double DeviceFailureSeconds = 4;

    private readonly HashSet<string> alreadySaid = [];
    private readonly Dictionary<string, double> failingSince = [];

    /// <summary>Whether the vehicle is ready. Throws, with the causes, once it is not worth waiting for.</summary>
    /// <param name="state">The newest message of the <c>state</c> topic.</param>
    /// <param name="seconds">The time since the wait began.</param>
    public bool Check(JsonObject state, double seconds)
    {
        JsonArray problems = state["problems"] as JsonArray ?? [];
        if (problems.Count == 0)
            return true;

        CheckDevices(state["devices"] as JsonObject ?? [], seconds);
        string[] causes = [.. problems.Select(problem => $"{problem?["message"]}")];
        if (seconds >= GiveUpSeconds)
            throw new IOException(
                $"The demo's vehicle is not ready after {GiveUpSeconds} s. {string.Join(' ', causes)}"
            );
        if (seconds >= QuietSeconds)
            Array.ForEach(causes, SayOnce);
        return false;
    }

    private void CheckDevices(JsonObject devices, double seconds)
    {
        List<string> failures = [];
        bool isHopeless = false;
        foreach ((string name, JsonNode? device) in devices)
        {
            if (device?["status"]?.ToString() is not ("disconnected" or "error"))
            {
                failingSince.Remove(name);
                continue;
            }

            string failure = $"{name}: {device["message"]}";
            SayOnce(failure);
            failures.Add(failure);
            failingSince.TryAdd(name, seconds);
            if (seconds - failingSince[name] >= DeviceFailureSeconds)
                isHopeless = true;
        }

        if (isHopeless)
            throw new IOException($"The demo cannot use its simulated devices. {string.Join(' ', failures)}");
    }

    private void SayOnce(string cause)
    {
        if (alreadySaid.Add(cause))
            warn($"The vehicle is not ready. {cause}");
    }
}
