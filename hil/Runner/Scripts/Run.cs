using System.Text.Json.Nodes;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Hil;

/// <summary>One run of a script on a stand.</summary>
internal sealed class Run(IStand stand, CancellationToken stop)
{
    /// <summary>Long, since it only ends a run that would hang. A scenario that means a time says so.</summary>
    public const double PatienceSeconds = 45;

    // A real scanner may take two minutes to warm up.
    private const double RealStartSeconds = 150;

    private readonly List<RunEvent> events = [];
    private JsonObject latestCommand = [];

    public IStand Stand => stand;

    public MessageLog Messages => stand.Messages;

    public CancellationToken Stop => stop;

    public Witness Witness { get; } = new(stand);

    public double Now => stand.Now;

    /// <summary>When the latest action began.</summary>
    public double ActedAt { get; set; }

    /// <summary>Whether the script itself has ended the daemon.</summary>
    public bool MayBeDown { get; set; }

    public Point2 Goal { get; set; }

    public string? RememberedToken { get; set; }

    /// <summary>What must end before the run does, such as a flood.</summary>
    public List<Task> Background { get; } = [];

    /// <summary>The newest state, if it came after the latest action.</summary>
    public JsonNode? State => Messages.State is { } state && state.Time > ActedAt ? state.Body : null;

    public string? Mode => State?["mode"]?.ToString();

    /// <summary>"accepted", or the reason why the latest command was refused; null until its reply.</summary>
    public string? Outcome
    {
        get
        {
            if (FindReply() is not { } reply)
                return null;
            return reply["reason"]?.ToString() ?? "accepted";
        }
    }

    public async Task<Result> RunAsync(Script script)
    {
        double began = Now;
        int earlierLogLength = stand.Daemon.Log.Length;
        ActedAt = began;
        Messages.Clear();
        CheckFailedException? failure = null;
        try
        {
            await RunStepsAsync(script);
        }
        catch (Exception error) when (error is CheckFailedException or IOException or TimeoutException)
        {
            failure = error as CheckFailedException ?? new CheckFailedException("rig", error.Message);
            Note($"FAILED: {failure.Message}");
        }

        return new Result(script.Name, script.Title)
        {
            Failure = failure,
            Began = began,
            Seconds = Now - began,
            Events = [.. events],
            Moments = [.. Witness.Moments],
            Usages = [.. Witness.Usages],
            PlanningMs = PlanningMsSince(began),
            Log = stand.Daemon.Log[earlierLogLength..].TrimStart(),
        };
    }

    public void Note(string text) => events.Add(new RunEvent(Now, text));

    /// <summary>Fills in an id and the newest token, and makes it the latest command.</summary>
    public JsonObject Compose(string type, JsonObject fields)
    {
        fields["id"] = GroundClient.NewId(type);
        fields["type"] = type;
        fields["token"] = Messages.Token;
        latestCommand = fields;
        return fields;
    }

    /// <summary>Sends the latest command. A retained one is then cleared from the broker.</summary>
    public async Task SendAsync(bool isRetained = false)
    {
        Witness.Ledger.NoteOrder(latestCommand);
        await stand.PublishCommandAsync(latestCommand.ToJsonString(), isRetained);
        if (isRetained)
            await stand.PublishCommandAsync("", isRetained: true);
    }

    /// <summary>Sends a command that must be accepted, and returns its reply.</summary>
    public async Task<JsonNode> OrderAsync(string type, JsonObject fields)
    {
        Compose(type, fields);
        await SendAsync();
        JsonNode reply = await AwaitAsync("reply", $"No reply to {type} came", FindReply);
        if (Outcome != "accepted")
            throw new CheckFailedException("reply", $"The vehicle refused {type}: {reply["message"]}");
        return reply;
    }

    public async Task WaitAsync(double seconds)
    {
        double end = Now + seconds;
        while (Now < end)
            await TickAsync();
    }

    /// <summary>Waits until a condition holds, or else fails the named check.</summary>
    public Task UntilAsync(string check, string complaint, Func<bool> holds, double seconds) =>
        AwaitAsync(check, complaint, () => holds() ? this : null, seconds);

    /// <summary>Waits until something is found, or else fails the named check.</summary>
    public async Task<T> AwaitAsync<T>(string check, string complaint, Func<T?> find, double seconds = PatienceSeconds)
        where T : class
    {
        double end = Now + seconds;
        while (Now < end)
        {
            await TickAsync();
            if (find() is { } found)
                return found;
        }

        string state = string.Join(", ", Witness.Newest.Flags);
        throw new CheckFailedException(check, $"{complaint} within {seconds} s. The state was: {state}.");
    }

    private async Task RunStepsAsync(Script script)
    {
        double startSeconds = stand.Rig.Real.Length > 0 ? RealStartSeconds : PatienceSeconds;
        await UntilAsync("ready", "The rig did not become ready", () => Checks.IsReady(this), startSeconds);
        stand.ForgetStalls();
        foreach (Step step in script.Steps)
        {
            Note(step.Title);
            await step.RunAsync(this);
        }

        while (!Background.TrueForAll(task => task.IsCompleted))
            await TickAsync();
        await Task.WhenAll(Background);

        // A script must leave the daemon running.
        MayBeDown = false;
        await TickAsync();
    }

    private JsonNode? FindReply() =>
        Messages
            .Since(ActedAt, Topic.Reply)
            .LastOrDefault(reply => JsonNode.DeepEquals(reply["id"], latestCommand["id"]));

    private double[] PlanningMsSince(double time)
    {
        IEnumerable<JsonNode> fronts = Messages.Since(time, Topic.Front).Where(front => front["timings"] is not null);

        // A front comes again after each reconnection.
        IEnumerable<JsonNode> plans = fronts.DistinctBy(front => $"{front["planId"]}");
        return [.. plans.Select(front => front["timings"].Number("totalMs"))];
    }

    /// <summary>Lets a moment pass, and makes the checks that hold throughout every scenario.</summary>
    private async Task TickAsync()
    {
        await stand.TickAsync(stop);
        await Witness.LookAsync();
        if (Witness.HasCollided)
            throw new CheckFailedException("noCollision", $"The vehicle hit something at {Witness.Newest.Position}.");
        ExposureLedger ledger = Witness.Ledger;
        if (ledger.IsOverspent)
        {
            string excess = $"The true exposure is {ledger.Spent:G4}, and {ledger.Allowance:G4} was allowed.";
            throw new CheckFailedException("allowance", excess);
        }

        if (!stand.Daemon.IsRunning && !MayBeDown)
        {
            string lastLine = stand.Daemon.Log.Split('\n')[^1];
            throw new CheckFailedException("noRestart", $"The daemon has ended. Its last words: {lastLine}");
        }
    }
}
