using System.Globalization;
using System.Text.Json.Nodes;
using VehiclePlanner.Link;

namespace VehiclePlanner.Hil;

/// <summary>
/// The exposure that the operator allowed for the present mission, and how much has truly been spent. The allowance
/// follows from the operator's own commands, by the rule in docs/safety.md, and never from the vehicle's account of it.
/// </summary>
/// <param name="messages">Where the replies and fronts are found.</param>
/// <param name="margin">The rig's <c>safety.allowanceMargin</c>.</param>
internal sealed class ExposureLedger(MessageLog messages, double margin)
{
    private readonly HashSet<string> notedIds = [];
    private readonly List<JsonObject> unsettled = [];
    private double openedAt;

    /// <summary>Infinite outside a mission.</summary>
    public double Allowance { get; private set; } = double.PositiveInfinity;

    public double Spent { get; private set; }

    public bool IsOverspent => Spent > Allowance;

    /// <summary>Told of every command that the operator sends. One that is repeated allows nothing more.</summary>
    public void NoteOrder(JsonObject command)
    {
        bool setsAllowance = Has(command, "type", "select") || Has(command, "type", "setGoal");
        if (setsAllowance && notedIds.Add($"{command["id"]}"))
            unsettled.Add(command);
    }

    /// <summary>Adds the exposure of the latest stretch of the true track.</summary>
    public void Count(double exposure)
    {
        foreach (JsonObject command in unsettled.ToArray())
        {
            if (TrySettle(command))
                unsettled.Remove(command);
        }

        if (HasMissionEnded())
            Open(double.PositiveInfinity, openedAt);
        Spent += exposure;
    }

    /// <summary>A scenario may write a command's keys and words in either case, as the vehicle takes them.</summary>
    private static string? Member(JsonObject command, string key) =>
        command.FirstOrDefault(member => member.Key.Equals(key, StringComparison.OrdinalIgnoreCase)).Value?.ToString();

    private static bool Has(JsonObject command, string key, string word) =>
        word.Equals(Member(command, key), StringComparison.OrdinalIgnoreCase);

    private static double? Number(JsonObject command, string key) =>
        double.TryParse(Member(command, key), CultureInfo.InvariantCulture, out double number) ? number : null;

    /// <returns>False while the reply or the front that decides it has not come.</returns>
    private bool TrySettle(JsonObject command)
    {
        string id = $"{command["id"]}";
        Message? reply = messages.Of(Topic.Reply).FirstOrDefault(message => $"{message.Body["id"]}" == id);
        if (reply is null)
            return false;
        bool isRefused = reply.Body["reason"] is not null;
        if (isRefused)
            return true;
        if (AllowanceOf(command) is not { } allowance)
            return false;
        Open(allowance, reply.Time);
        return true;
    }

    private double? AllowanceOf(JsonObject command)
    {
        if (Has(command, "type", "select"))
        {
            int option = (int)Number(command, "option").GetValueOrDefault();
            return Number(command, "allowance") ?? WithMargin("planId", Member(command, "planId"), option);
        }

        // An automatic choice takes the shortest route, which is the last. Any other goal only ends the mission.
        if (Has(command, "autoSelect", "true"))
            return Number(command, "exposureLimit") ?? WithMargin("commandId", Member(command, "id"), ^1);
        return double.PositiveInfinity;
    }

    /// <summary>The exposure that a front offered for a route, plus the margin. Null until the front comes.</summary>
    private double? WithMargin(string frontKey, string? frontValue, Index option)
    {
        Message? front = messages.Of(Topic.Front).FirstOrDefault(one => $"{one.Body[frontKey]}" == frontValue);
        if (front?.Body["options"] is not JsonArray { Count: > 0 } options)
            return null;
        return options[option].Number("exposure") * (1 + margin);
    }

    private bool HasMissionEnded()
    {
        if (messages.State is not { } state || state.Time <= openedAt)
            return false;
        return $"{state.Body["mode"]}" is "arrived" or "idle" or "starting";
    }

    private void Open(double allowance, double time)
    {
        Allowance = allowance;
        Spent = 0;
        openedAt = time;
    }
}
