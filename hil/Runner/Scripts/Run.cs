using System.Text.Json.Nodes;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Hil;

/// <summary>One run of a script on a stand.</summary>
internal sealed class Run(TestStand stand, CancellationToken stop)
{
    /// <summary>Long, since it only ends a run that would hang. A scenario that means a time says so.</summary>
    public const double PatienceSeconds = 45;

    // A real scanner may take two minutes to warm up.
    private const double RealStartSeconds = 150;

    private readonly List<(double Time, string Text)> events = [];

    public TestStand Stand => stand;

    public Operator Operator => stand.Operator;

    public CancellationToken Stop => stop;

    public Witness Witness { get; } = new(stand);

    public double Now => stand.Clock.Now();

    public double ActedAt { get; set; }

    /// <summary>Whether the script itself has ended the daemon.</summary>
    public bool MayBeDown { get; set; }

    public Point2 Goal { get; set; }

    public string? RememberedToken { get; set; }

    public JsonObject LastCommand { get; private set; } = [];

    public List<Task> Background { get; } = [];

    /// <summary>The newest state, if it came after the latest action.</summary>
    public JsonNode? State => Operator.State is { } state && state.Time > ActedAt ? state.Body : null;

    /// <summary>"accepted", or the reason why the latest command was refused; null until its reply.</summary>
    public string? Outcome => Reply is { } reply ? reply["reason"]?.ToString() ?? "accepted" : null;

    private JsonNode? Reply =>
        Operator
            .Since(ActedAt, Topic.Reply)
            .LastOrDefault(reply => JsonNode.DeepEquals(reply["id"], LastCommand["id"]));

    public async Task<Result> RunAsync(Script script)
    {
        (double began, int logged) = (ActedAt = Now, stand.Daemon.Log.Length);
        Operator.Forget();
        Witness.Expose(stand.Rig.Threats);
        CheckFailedException? failure = null;
        try
        {
            await AwaitAsync(
                "ready",
                "The rig did not become ready",
                () => Checks.IsReady(this) ? this : null,
                stand.Rig.Real.Length > 0 ? RealStartSeconds : PatienceSeconds
            );
            stand.ForgetStalls();
            foreach (Step step in script.Steps)
            {
                Note(step.Title);
                await step.RunAsync(this);
            }

            while (!Background.TrueForAll(task => task.IsCompleted))
                await TickAsync();
            await Task.WhenAll(Background);
            MayBeDown = false;
            await TickAsync();
        }
        catch (Exception error) when (error is CheckFailedException or IOException or TimeoutException)
        {
            failure = error as CheckFailedException ?? new("rig", error.Message);
            Note($"FAILED: {failure.Message}");
        }

        return new(script.Name, script.Title)
        {
            Failure = failure,
            Began = began,
            Seconds = Now - began,
            Events = [.. events],
            Moments = [.. Witness.Moments],
            Usages = [.. Witness.Usages],
            PlanningMs =
            [
                .. Operator
                    .Since(began, Topic.Front)
                    .Where(front => front["timings"] is not null)
                    .DistinctBy(front => $"{front["planId"]}")
                    .Select(front => front["timings"].Number("totalMs")),
            ],
            Log = stand.Daemon.Log[logged..].TrimStart(),
        };
    }

    public void Note(string text) => events.Add((Now, text));

    /// <summary>Fills in an id and the newest token, and makes it the latest command.</summary>
    public JsonObject Command(string type, JsonObject fields)
    {
        (fields["id"], fields["type"], fields["token"]) = (GroundClient.NewId(type), type, Operator.Token);
        return LastCommand = fields;
    }

    public async Task<JsonNode> OrderAsync(string type, JsonObject fields)
    {
        await Operator.PublishAsync(Command(type, fields));
        JsonNode reply = await AwaitAsync("reply", $"No reply to {type} came", () => Reply);
        return Outcome == "accepted"
            ? reply
            : throw new CheckFailedException("reply", $"The vehicle refused {type}: {reply["message"]}");
    }

    public async Task WaitAsync(double seconds)
    {
        for (double until = Now + seconds; Now < until; )
            await TickAsync();
    }

    public async Task<T> AwaitAsync<T>(
        string check,
        string complaint,
        Func<T?> attempt,
        double seconds = PatienceSeconds
    )
        where T : class
    {
        for (double until = Now + seconds; Now < until; )
        {
            await TickAsync();
            if (attempt() is { } result)
                return result;
        }

        throw new CheckFailedException(
            check,
            $"{complaint} within {seconds} s. The state was: {string.Join(", ", Witness.Newest.Flags)}."
        );
    }

    /// <summary>These hold throughout every scenario.</summary>
    private async Task TickAsync()
    {
        await Task.Delay(40, stop);
        await Witness.LookAsync();
        if (Witness.HasCollided)
            throw new CheckFailedException("noCollision", $"The vehicle hit something at {Witness.Newest.Position}.");
        if (Witness.Overspending is { } excess)
            throw new CheckFailedException("allowance", excess);
        if (!stand.Daemon.IsRunning && !MayBeDown)
            throw new CheckFailedException(
                "noRestart",
                $"The daemon has ended. Its last words: {stand.Daemon.Log.Split('\n')[^1]}"
            );
    }
}
