using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Hil;

/// <summary>The bench's own account of exposure and of what the operator allowed.</summary>
public sealed class WitnessTests
{
    private const string Front = """
        { "planId": "p", "commandId": "c", "options": [{ "exposure": 2 }, { "exposure": 4 }] }
        """;

    private readonly MessageLog messages = new();
    private readonly ExposureLedger ledger;
    private double now;

    public WitnessTests() => ledger = new ExposureLedger(messages, margin: 0.5);

    /// <summary>From (1, 6) to (5, 6). Two metres from the threat, the integral is s atan(x / 2) / 2.</summary>
    [Theory]
    [InlineData(3, 0, 100, false, 3 * Math.PI / 4)]
    [InlineData(3, 5, 100, false, 3 * 4 / 25.0)]
    [InlineData(3, 0, 1, false, 3 * 4)]
    [InlineData(3, 0, 100, true, 3 * Math.PI / 4)]
    [InlineData(12, 0, 100, true, 4 / (Yard.Width * Yard.Height))]
    public void TheTrueExposureIsTheClosedForms(double x, double min, double max, bool needsSight, double expected)
    {
        using var scratch = new Scratch();
        OccupancyGrid yard = MapFile.Load(scratch.WriteMap("yard", Yard.Width, Yard.Height, Yard.IsSolid));
        var threat = new Threat("t", new Point2(x, 4), Severity: 3, min, max, needsSight);
        Assert.Equal(expected, TrueExposure.Along(new Point2(1, 6), new Point2(5, 6), [threat], yard), 1e-4);
    }

    [Theory]
    [InlineData(""" "type": "select", "planId": "p", "option": 0 """, 3)]
    [InlineData(""" "type": "select", "planId": "p", "option": 0, "allowance": 7 """, 7)]
    [InlineData(""" "type": "setGoal", "autoSelect": true """, 6)]
    [InlineData(""" "type": "SETGOAL", "autoselect": true, "exposureLimit": 5 """, 5)]
    [InlineData(""" "type": "setGoal", "exposureLimit": 5 """, double.PositiveInfinity)]
    public void TheAllowanceIsWhatTheOperatorOrdered(string members, double allowance)
    {
        Order("c", members);
        Hear("state", """{ "mode": "executing", "progress": { "allowance": 1000 } }""");
        ledger.Count(0);
        Assert.Equal(allowance, ledger.Allowance);
    }

    [Fact]
    public void OnlyANewAcceptedOrderOrTheMissionsEndClearsWhatWasSpent()
    {
        const string select = """ "type": "select", "planId": "p", "option": 0 """;
        Order("c", select);
        ledger.Count(2);
        Order("c", select);
        Order("refused", select, reason: "stalePlan");
        Hear("state", """{ "mode": "holding" }""");
        ledger.Count(2);
        Assert.True(ledger.IsOverspent);

        Order("new", select);
        ledger.Count(2);
        Assert.False(ledger.IsOverspent);
        Hear("state", """{ "mode": "arrived" }""");
        ledger.Count(100);
        Assert.False(ledger.IsOverspent);
    }

    private void Order(string id, string members, string reason = null)
    {
        ledger.NoteOrder(JsonNode.Parse($$"""{ "id": "{{id}}", {{members}} }""").AsObject());
        Hear("reply", new JsonObject { ["id"] = id, ["reason"] = reason }.ToJsonString());
        Hear("front", Front);
    }

    private void Hear(string topic, string body)
    {
        now++;
        messages.Add(new Message(now, topic, JsonNode.Parse(body)));
    }
}
