using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using VehiclePlanner.Core;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>Each MQTT command, for a shell. The id and a fresh token are filled in.</summary>
internal sealed class SendCommand
{
    private const double MaxExposure = 1e15;
    private const double MaxJogSeconds = 10;

    private readonly Verb send = new("send", "Send a command to a vehicle, and print its reply.", "send setGoal 22,21");
    private readonly Terminal terminal;
    private readonly BrokerFlags broker;

    private SendCommand(Terminal terminal)
    {
        this.terminal = terminal;
        broker = new BrokerFlags(send);
        AddSetGoal();
        AddSelect();
        AddRefine();
        AddSetThreats();
        AddSetZones();
        AddSetPose();
        AddPlain("clearObstacles", "Forget the obstacles that the LIDAR no longer sees.");
        AddPlain("pause", "Stop, and keep the route.").Aliases.Add("stop");
        AddPlain("resume", "Carry on after a hold.");
        AddPlain("cancel", "Stop, and forget the goal.");
        AddJog();
        AddPlain("startMapping", "Begin a new map.");
        AddPlain("saveMap", "Store the new map, and plan on it.");
        AddPlain("discardMap", "Give up the new map, and go back to the one before.");
    }

    public static Verb Create(Terminal terminal) => new SendCommand(terminal).send;

    private static double? Exposure(Field? field) => field?.Number(0, MaxExposure);

    /// <summary>
    /// The option that "safest" or "shortest" means. A word must not pick a route that the operator did not mean by it.
    /// </summary>
    private static int EndOfFront(JsonObject front, CostLimits? limits, bool isSafest)
    {
        if (front["refined"] is not null)
        {
            throw new IOException(
                "This front shows only a refined range, so its ends are not the true ones. Give an option's number."
            );
        }

        // With no limit this is NaN, and no option is beyond it.
        double limit = front.Number("exposureLimit");
        JsonArray options = front["options"]!.AsArray();
        int within = options.Count - options.Count(option => option.Number("exposure") > limit);
        if (within == 0)
            throw new IOException($"No route is within the limit of {limit}. Give an option's number to go beyond it.");
        int[] allowed = [.. Enumerable.Range(0, within).Where(option => Keeps(front, options[option], limits))];
        if (allowed.Length == 0)
            throw new IOException("No route of this front keeps those limits. Give them to setGoal to search for one.");
        return isSafest ? allowed[0] : allowed.MinBy(option => options[option].Number("distance"));
    }

    /// <summary>A name that the front does not have is left for the vehicle to refuse.</summary>
    private static bool Keeps(JsonObject front, JsonNode? option, CostLimits? limits)
    {
        string[] names = MessageText.CriteriaOf(front);
        if (limits is null || limits.Complaint(names) is not null)
            return true;
        double[] costs = MessageText.CostsOf(option, names.Length);
        return costs.Zip(limits.InOrderOf(names)).All(pair => pair.First <= pair.Second);
    }

    private static double[] ReadGoal(Field typed, bool isGeographic)
    {
        if (isGeographic)
        {
            LatLon place = LatLonText.Pair(typed);
            return [place.Latitude, place.Longitude];
        }

        Point2 point = typed.Tuple("X,Y", ["x", "y"]).Point();
        return [point.X, point.Y];
    }

    private static Threat[] ReadThreats(Field[] operands, bool lineOfSight)
    {
        string onlyWord = operands.Length == 1 ? operands[0].Text() : "";
        if (onlyWord == "none")
            return [];
        if (onlyWord.EndsWith(".json", StringComparison.OrdinalIgnoreCase))
        {
            // A misspelt range or sector must not pass as a threat without one.
            Field list = JsonInput.Load(onlyWord)["threats"];
            Threat[] threats = Threat.ReadAll(list);
            list.RejectUnknownKeys();
            return threats;
        }

        return Tuples.Threats(operands, lineOfSight);
    }

    private static GivenZones ReadZones(string fileOrNone)
    {
        if (fileOrNone == "none")
            return GivenZones.None;

        // The file may be a whole scenario, so only the zones' own keys are checked.
        Field list = JsonInput.Load(fileOrNone)["zones"];
        var zones = GivenZones.Read(list);
        list.RejectUnknownKeys();
        return zones;
    }

    private static Func<ParseResult, Field?> AddBaseRevision(Verb verb) =>
        verb.Flag("--base-revision", "N", "Refuse unless the set in force is still revision N.");

    private static int ExitCodeOf(JsonObject reply)
    {
        if (!IsAccepted(reply))
            return ExitCode.Failed;
        bool hasEmptyFront = reply["front"]?["options"] is JsonArray { Count: 0 };
        return hasEmptyFront ? ExitCode.NoRoute : ExitCode.Done;
    }

    private static bool IsAccepted(JsonObject reply) => reply["accepted"]?.GetValue<bool>() == true;

    private Verb Add(string type, string summary, string example)
    {
        var verb = new Verb(type, summary, $"send {type} {example}".TrimEnd());
        send.Add(verb);
        return verb;
    }

    private Verb AddPlain(string type, string summary) =>
        Add(type, summary, "").DoesAsync(parsed => SendAsync(parsed, _ => { }));

    private void AddSetGoal()
    {
        Verb verb = Add("setGoal", "Plan to a goal, and print the front.", "22,21");
        Func<ParseResult, Field> goal = verb.Operand("GOAL", "X,Y in metres.");
        Func<ParseResult, bool> isGeographic = verb.Switch("--latlon", "The goal is LATITUDE,LONGITUDE in degrees.");
        Func<ParseResult, Field?> heading = verb.Flag("--yaw", "YAW", "The heading to end with, in radians.");
        Func<ParseResult, Field?> within = verb.Flag(
            "--tolerance",
            "M",
            "Within this many metres, the nearest point that can be reached will do."
        );
        Func<ParseResult, Field?> limit = verb.Flag(
            "--limit",
            "B",
            "The most exposure for --auto-select, and for 'select shortest'."
        );
        Func<ParseResult, CostLimits?> byName = LimitsFlag.AddByName(verb);
        Func<ParseResult, bool> auto = verb.Switch(
            "--auto-select",
            "Go at once, by the shortest route within the limit."
        );
        Func<ParseResult, Field?> budget = verb.Flag("--budget-ms", "T", "The time allowed for planning.");
        verb.DoesAsync(async parsed =>
        {
            string[] keys = isGeographic(parsed) ? ["latitude", "longitude"] : ["x", "y"];
            double[] values = ReadGoal(goal(parsed), isGeographic(parsed));
            double? yaw = heading(parsed)?.Angle();
            double? tolerance = within(parsed)?.Number(0, NearestGoal.MaxToleranceMetres);
            double? exposureLimit = Exposure(limit(parsed));
            CostLimits? limits = byName(parsed);
            double? budgetMs = budget(parsed)?.Number(PlannerSettings.MinBudgetMs, PlannerSettings.MaxBudgetMs);
            void WriteFields(Utf8JsonWriter json)
            {
                json.Section("goal", () =>
                {
                    json.Number(keys[0], values[0]);
                    json.Number(keys[1], values[1]);
                    if (yaw is not null)
                        json.Number("yaw", yaw);
                });

                // An older vehicle refuses a field that it does not know, even if it is null.
                if (tolerance is not null)
                    json.Number("tolerance", tolerance);
                if (limits is not null)
                    PlanJson.WriteByName(json, "limits", limits.Entries);
                json.Number("exposureLimit", exposureLimit);
                json.WriteBoolean("autoSelect", auto(parsed));
                json.Number("budgetMs", budgetMs);
            }

            using GroundClient client = await broker.ConnectAsync(parsed, terminal);
            JsonObject reply = await client.SendAsync("setGoal", WriteFields, terminal.Stop);
            return await PrintWithFrontAsync(parsed, client, reply, budgetMs);
        });
    }

    private void AddSelect()
    {
        Verb verb = Add("select", "Go by one route of the present front.", "safest");
        Func<ParseResult, Field> option = verb.Operand(
            "OPTION",
            "Its number, or safest, or shortest within the goal's limit."
        );
        Func<ParseResult, Field?> planId = verb.Flag("--plan", "ID", "Refuse unless the front is still this one.");
        Func<ParseResult, Field?> allowance = verb.Flag(
            "--allowance",
            "B",
            "The most exposure that the mission may spend."
        );
        Func<ParseResult, CostLimits?> byName = LimitsFlag.AddByName(verb);
        verb.DoesAsync(async parsed =>
        {
            string word = option(parsed).Text();
            int? number = word is "safest" or "shortest" ? null : option(parsed).Integer(0, int.MaxValue);
            double? maxExposure = Exposure(allowance(parsed));
            CostLimits? limits = byName(parsed);

            using GroundClient client = await broker.ConnectAsync(parsed, terminal);
            JsonObject front = await client.AwaitAsync(Topic.Front, _ => true, terminal.Stop);
            if (front["options"] is not JsonArray { Count: > 0 })
                throw new IOException("There is no front to choose from. Set a goal first.");
            int index = number ?? EndOfFront(front, limits, isSafest: word == "safest");
            void WriteFields(Utf8JsonWriter json)
            {
                json.WriteString("planId", planId(parsed)?.Text() ?? front["planId"]?.ToString());
                json.WriteNumber("option", index);
                json.Number("allowance", maxExposure);
                if (limits is not null)
                    PlanJson.WriteByName(json, "limits", limits.Entries);
            }

            JsonObject reply = await client.SendAsync("select", WriteFields, terminal.Stop);
            return Print(parsed, reply);
        });
    }

    private void AddRefine()
    {
        Verb verb = Add("refine", "Spend the levels on a range of exposure, and print the new front.", "0.30,0.35");
        Func<ParseResult, Field> range = verb.Operand("RANGE", "FROM,TO.");
        verb.DoesAsync(async parsed =>
        {
            Field ends = range(parsed).Tuple("FROM,TO", ["from", "to"]);
            double? from = Exposure(ends["from"]);
            double? to = Exposure(ends["to"]);

            using GroundClient client = await broker.ConnectAsync(parsed, terminal);
            JsonObject front = await client.AwaitAsync(Topic.Front, _ => true, terminal.Stop);
            void WriteFields(Utf8JsonWriter json)
            {
                json.WriteString("planId", front["planId"]?.ToString() ?? "none");
                json.Number("fromExposure", from);
                json.Number("toExposure", to);
            }

            JsonObject reply = await client.SendAsync("refine", WriteFields, terminal.Stop);
            return await PrintWithFrontAsync(parsed, client, reply, budgetMs: null);
        });
    }

    private void AddSetThreats()
    {
        Verb verb = Add("setThreats", "Replace the threats.", "12.5,12.5,1 5,20,0.5");
        Func<ParseResult, Field[]> typed = verb.Operands(
            "THREAT",
            $"{Tuples.ThreatForm}, or a JSON file with a 'threats' list, or none."
        );
        Func<ParseResult, bool> lineOfSight = verb.Switch(
            "--line-of-sight",
            "Walls give cover from the threats typed."
        );
        Func<ParseResult, Field?> revision = AddBaseRevision(verb);
        verb.DoesAsync(parsed =>
        {
            Threat[] threats = ReadThreats(typed(parsed), lineOfSight(parsed));
            return SendSetAsync(parsed, revision(parsed), json => PlanJson.WriteThreats(json, threats));
        });
    }

    private void AddSetZones()
    {
        Verb verb = Add("setZones", "Replace the zones.", "zones.json");
        Func<ParseResult, Field> file = verb.Operand("FILE", "A JSON file with a 'zones' list, or none.");
        Func<ParseResult, Field?> revision = AddBaseRevision(verb);
        verb.DoesAsync(parsed =>
        {
            GivenZones zones = ReadZones(file(parsed).Text());
            return SendSetAsync(parsed, revision(parsed), json => ZoneJson.WriteList(json, zones.Entries));
        });
    }

    private void AddSetPose()
    {
        Verb verb = Add("setPose", "Tell the vehicle roughly where it is.", "2,3,0");
        Func<ParseResult, Field> pose = verb.Operand("POSE", "X,Y,YAW in metres and radians.");
        Func<ParseResult, bool> isGeographic = verb.Switch("--latlon", "The pose is LATITUDE,LONGITUDE,YAW.");
        verb.DoesAsync(parsed =>
        {
            Field parts = isGeographic(parsed)
                ? pose(parsed).Tuple("LATITUDE,LONGITUDE,YAW", ["latitude", "longitude", "yaw"])
                : pose(parsed).Tuple("X,Y,YAW", ["x", "y", "yaw"]);
            GivenPoint position = GivenPoint.Read(parts);
            double yaw = parts["yaw"].Angle();
            return SendAsync(parsed, json =>
            {
                if (position.OnEarth is { } place)
                {
                    json.Number("latitude", place.Latitude);
                    json.Number("longitude", place.Longitude);
                }
                else
                {
                    json.Coordinates(position.Point);
                }

                json.Number("yaw", yaw);
            });
        });
    }

    private void AddJog()
    {
        Verb verb = Add("jog", "Drive slowly by hand, for 0.3 s or as long as asked.", "0.3,0 --seconds 2");
        Func<ParseResult, Field> motion = verb.Operand("MOTION", "SPEED,TURN_RATE in metres and radians a second.");
        Func<ParseResult, Field?> seconds = verb.Flag(
            "--seconds",
            "T",
            $"Repeat the command for this long, {MaxJogSeconds} s at most."
        );
        verb.DoesAsync(async parsed =>
        {
            Field parts = motion(parsed).Tuple("SPEED,TURN_RATE", ["speed", "turnRate"]);
            double speed = parts["speed"].Number(-100, 100);
            double turnRate = parts["turnRate"].Number(-100, 100);
            double duration = seconds(parsed)?.Number(0, MaxJogSeconds) ?? 0;
            void WriteFields(Utf8JsonWriter json)
            {
                json.Number("speed", speed);
                json.Number("turnRate", turnRate);
            }

            using GroundClient client = await broker.ConnectAsync(parsed, terminal);
            var clock = new MonotonicClock();
            while (true)
            {
                // Each command waits for a new state's token, and that sets the pace.
                JsonObject reply = await client.SendAsync("jog", WriteFields, terminal.Stop);
                bool isRefused = reply["reason"] is not null;
                bool lastsToTheEnd = clock.Now() + Mission.JogController.DurationSeconds >= duration;
                if (isRefused || lastsToTheEnd)
                    return Print(parsed, reply);
            }
        });
    }

    private Task<int> SendSetAsync(ParseResult parsed, Field? baseRevision, Action<Utf8JsonWriter> writeSet)
    {
        int? revision = baseRevision?.Integer(0, int.MaxValue);
        return SendAsync(parsed, json =>
        {
            writeSet(json);

            // An older vehicle refuses a field that it does not know, even if it is null.
            if (revision is not null)
                json.Number("baseRevision", revision);
        });
    }

    private async Task<int> SendAsync(ParseResult parsed, Action<Utf8JsonWriter> fields)
    {
        using GroundClient client = await broker.ConnectAsync(parsed, terminal);
        JsonObject reply = await client.SendAsync(parsed.CommandResult.Command.Name, fields, terminal.Stop);
        return Print(parsed, reply);
    }

    private async Task<int> PrintWithFrontAsync(
        ParseResult parsed,
        GroundClient client,
        JsonObject reply,
        double? budgetMs
    )
    {
        if (reply["reason"] is null)
        {
            JsonObject front = await client.FrontForAsync(reply, budgetMs, terminal.Stop);
            reply["front"] = front.DeepClone();
        }

        return Print(parsed, reply);
    }

    private int Print(ParseResult parsed, JsonObject reply)
    {
        if (broker.IsJson(parsed))
            terminal.Out.WriteLine(reply.ToJsonString());
        else if (!IsAccepted(reply))
            terminal.Error.WriteLine(UserText.Sanitize($"Refused ({reply["reason"]}): {reply["message"]}"));
        else if (reply["front"] is JsonObject front)
            MessageText.PrintFront(terminal, front);
        else
            terminal.Out.WriteLine("Accepted.");
        return ExitCodeOf(reply);
    }
}
