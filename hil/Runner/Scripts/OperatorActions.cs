using System.Text.Json.Nodes;
using VehiclePlanner.Core;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Hil;

/// <summary>The actions of a scenario that send commands to the vehicle.</summary>
internal static class OperatorActions
{
    private const double JogRepeatSeconds = 0.1;

    private static readonly string[] CommandsThatNeverMove =
    [
        "pause",
        "cancel",
        "setPose",
        "startMapping",
        "saveMap",
        "discardMap",
        "clearObstacles",
    ];

    private enum TokenAge
    {
        Fresh,
        Remembered,
        None,
    }

    public static Step Plan => Step.Act("Plan to the farthest place", PlanAsync);

    public static Step Go => Moving("Go to the farthest place", GoAsync);

    public static Step Resume => Moving("Resume, if holding", ResumeAsync);

    public static Step RememberToken =>
        Step.ActAtOnce("Remember the token", run => run.RememberedToken = run.Messages.Token);

    public static Step ReadFlood(Field step)
    {
        int count = step["count"].Integer(1, 1_000_000);
        int perSecond = step["perSecond"].Integer(1, 100_000);
        string title = $"Flood with {count} messages, {perSecond} a second";
        return Step.ActAtOnce(title, run => run.Background.Add(run.Stand.FloodAsync(count, perSecond, run.Stop)));
    }

    public static Step ReadJog(Field step)
    {
        double speed = step["speed"].Number(0, 0.5);
        double seconds = step["seconds"].Number(0, 60);
        async Task JogAsync(Run run)
        {
            while (run.Now < run.ActedAt + seconds)
            {
                run.Compose("jog", new JsonObject { ["speed"] = speed, ["turnRate"] = 0 });
                await run.SendAsync();
                await run.WaitAsync(JogRepeatSeconds);
            }
        }

        return Moving($"Jog at {speed} m/s for {seconds} s", JogAsync);
    }

    public static Step ReadSend(Field step)
    {
        Field? given = step.Optional("command");
        given?.AcceptAnyKeys();
        string? type = given?["type"].Text();
        bool isRetained = step.Optional("retain")?.Flag() ?? false;
        TokenAge age = step.Optional("token")?.Choice<TokenAge>() ?? TokenAge.Fresh;
        if (given is null || type is null)
            return Moving("Repeat the latest command", run => run.SendAsync(isRetained));

        Task SendAsync(Run run)
        {
            JsonObject command = run.Compose(type, Script.ObjectOf(given));
            command["token"] = age switch
            {
                TokenAge.Fresh => run.Messages.Token,
                TokenAge.Remembered => run.RememberedToken,
                _ => null,
            };
            return run.SendAsync(isRetained);
        }

        string retained = isRetained ? ", retained" : "";
        Step sending = Step.Act($"Send {type}{retained}, token: {Json.NameOf(age)}", SendAsync);
        return sending with { MayMove = !CommandsThatNeverMove.Contains(type, StringComparer.OrdinalIgnoreCase) };
    }

    private static Step Moving(string title, Func<Run, Task> action) => Step.Act(title, action) with { MayMove = true };

    private static async Task<JsonNode> PlanAsync(Run run)
    {
        RigFile rig = run.Stand.Rig;
        Point2 here = run.Witness.Newest.Position;
        Point2 goal = rig.Places.MaxBy(here.DistanceTo);
        byte[] threats = Json.Object(json => PlanJson.WriteThreats(json, rig.Threats));
        await run.OrderAsync("setThreats", JsonNode.Parse(threats)!.AsObject());

        var point = new JsonObject { ["x"] = goal.X, ["y"] = goal.Y };
        JsonNode reply = await run.OrderAsync("setGoal", new JsonObject { ["goal"] = point });
        run.Goal = goal;

        bool AnswersTheGoal(JsonNode front) => JsonNode.DeepEquals(front["commandId"], reply["id"]);
        JsonNode? FindFront() => run.Messages.Since(run.ActedAt, Topic.Front).LastOrDefault(AnswersTheGoal);
        JsonNode front = await run.AwaitAsync("plan", "No front came", FindFront);
        if (front["options"] is not JsonArray { Count: > 0 })
            throw new CheckFailedException("plan", $"There is no route: {front["message"]}");
        return front;
    }

    private static async Task GoAsync(Run run)
    {
        JsonNode front = await PlanAsync(run);
        int shortest = front["options"]!.AsArray().Count - 1;
        var choice = new JsonObject { ["planId"] = front["planId"]?.ToString(), ["option"] = shortest };
        await run.OrderAsync("select", choice);
    }

    private static async Task ResumeAsync(Run run)
    {
        string mode = await run.AwaitAsync("state", "No state came", () => run.Mode);
        if (mode == "holding")
            await run.OrderAsync("resume", []);
    }
}
