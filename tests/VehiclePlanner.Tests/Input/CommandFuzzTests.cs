namespace VehiclePlanner.Tests;

/// <summary>Damaged commands that are still understood go on to a vehicle, whose reports must be fit to send.</summary>
public sealed class CommandFuzzTests
{
    private const int MaxBytes = 50 << 20;

    /// <summary>Stands in a sample for the id of the vehicle's present front.</summary>
    private const string PlanId = "PLAN_ID";

    /// <param name="type">The command.</param>
    /// <param name="fields">Its own fields.</param>
    /// <param name="refusal">A reason that only the vehicle gives, and that some mutant must get.</param>
    [Theory]
    [InlineData(
        "setGoal",
        """ "goal": { "x": 12, "y": 3 }, "exposureLimit": 5, "autoSelect": true, "budgetMs": 100""",
        nameof(RefusalReason.StaleToken)
    )]
    [InlineData(
        "setGoal",
        """ "goal": { "latitude": 52.00005, "longitude": 4.0001 }""",
        nameof(RefusalReason.StaleToken)
    )]
    [InlineData(
        "setThreats",
        """ "threats": [{ "x": 7, "y": 8, "severity": 1, "minRadius": 1, "maxRadius": 9, "lineOfSight": true }]""",
        nameof(RefusalReason.StaleToken)
    )]
    [InlineData(
        "setZones",
        """
            "zones": [{ "kind": "keepOut",
              "polygon": [{ "x": 9, "y": 7 }, { "x": 11, "y": 7 }, { "latitude": 52.0001, "longitude": 4.0001 }] }]
            """,
        nameof(RefusalReason.StaleToken)
    )]
    [InlineData("setPose", """ "x": 2, "y": 3, "yaw": 0.3""", nameof(RefusalReason.Busy))]
    [InlineData("select", $""" "planId": "{PlanId}", "option": 0, "allowance": 9""", nameof(RefusalReason.StalePlan))]
    [InlineData(
        "refine",
        $""" "planId": "{PlanId}", "fromExposure": 0, "toExposure": 9""",
        nameof(RefusalReason.StalePlan)
    )]
    [InlineData("jog", """ "speed": 0.1, "turnRate": 0.5""", nameof(RefusalReason.StaleToken))]
    public void MutantsAreAcceptedAndRefusedByTheVehicleItself(string type, string fields, string refusal)
    {
        FuzzOutcome<RefusalReason?> atRest = Fuzz(type, fields, 1500, isUnderWay: false);
        FuzzOutcome<RefusalReason?> underWay = Fuzz(type, fields, 1000, isUnderWay: true);

        Assert.Null(atRest.Original);
        Assert.InRange(atRest.Accepted.Count(reason => reason is null), 10, int.MaxValue);
        Assert.Contains(Enum.Parse<RefusalReason>(refusal), atRest.Accepted.Concat(underWay.Accepted));
        Assert.NotEmpty(atRest.Refusals);
    }

    /// <summary>A mutant that the reader accepts is read as the vehicle's answer: a refusal, or null.</summary>
    private static FuzzOutcome<RefusalReason?> Fuzz(string type, string fields, int count, bool isUnderWay)
    {
        using var run = new SimulatedRun(SimulatedRun.Driving);
        int samples = 0;
        bool mayHaveChanged = true;

        byte[] MakeSample()
        {
            if (mayHaveChanged)
                Prepare(run, isUnderWay);
            mayHaveChanged = false;
            samples++;
            string liveFields = fields.Replace(PlanId, run.Front.Job?.PlanId);
            return Encoding.UTF8.GetBytes(
                $$"""{ "id": "m{{samples}}", "token": "{{run.State.Token}}", "type": "{{type}}",{{liveFields}} }"""
            );
        }

        RefusalReason? Send(byte[] bytes)
        {
            _ = CommandReader.ReadHeartbeat(bytes);
            (Command command, Reply refusal) = CommandReader.Read(bytes, isRetained: false, 8, run.Now);
            if (command is null)
                throw new InputException(refusal.Refusal.Message);

            int reportsBefore = run.Reports.Count;
            RefusalReason? answer = run.Send(command.Order, command.Token, command.Id);
            AssertFitToSend(run.Reports[reportsBefore..]);
            mayHaveChanged = answer is null || (isUnderWay && run.State.Mode != Mode.Executing);
            return answer;
        }

        return Mutator.Try(MakeSample, count, MaxBytes, Send);
    }

    /// <summary>Gives the vehicle a fresh front to choose from, and sets it going if it is to be under way.</summary>
    private static void Prepare(SimulatedRun run, bool isUnderWay)
    {
        run.Send(new Stop(ForgetsGoal: true));
        run.Send(new SetGoal(new Point2(12, 3)));
        if (isUnderWay && run.State.Mode == Mode.Choosing)
            run.Send(new SelectOption(run.Front.Job.PlanId, 0));
    }

    private static void AssertFitToSend(List<Report> reports)
    {
        Assert.Contains(reports, report => report is Reply);
        foreach (Report report in reports)
        {
            if (Decision.Of(report) is { } decision)
                Assert.IsType<JsonObject>(JsonNode.Parse(decision.Payload));
        }
    }
}
