using VehiclePlanner.Sites;

namespace VehiclePlanner.Tests;

/// <summary>Missions by distance, exposure and climb, judged by where the simulated vehicle truly went.</summary>
public sealed class CriteriaMissionTests : IDisposable
{
    private const int ClimbPlace = Criterion.FirstFurther;

    private readonly Scratch scratch = new();
    private readonly List<Point2> track = [];
    private SimulatedRun run;

    private double TrueClimb => Hill.TrueClimb(run.Map.Grid, track);

    private RouteOption[] Options => run.Front.Plan.Options;

    [Fact]
    public void OnRealTerrainTheTrueClimbStaysWithinTheOperatorsLimit()
    {
        var site = new SiteImport(_ => { }, _ => { })
        {
            Resolution = 0.5,
            Bounds = new(46.5058, -93.9199, 46.5063, -93.9191),
        };
        (OccupancyGrid map, _) = site.Run([Repository.Data("sites/minnesota_dem.tif")]);
        Start(map, new(-15, 15));
        var goal = new Point2(15, -15);
        Assert.Null(run.Send(new SetThreats([new("eye", new(10, 0), 100, MinRadius: 2)])));
        Assert.Null(run.Send(new SetGoal(goal)));
        double ofShortest = Options[run.Front.Plan.Shortest].Costs[ClimbPlace];
        double limit = (ofShortest + Options.Min(option => option.Costs[ClimbPlace])) / 2;

        Assert.Null(run.Send(new SetGoal(goal, AutoSelect: true) { Limits = Limit("climb", limit) }));
        CriterionProgress climb = FinishAndReadProgress();
        Assert.Equal(Mode.Arrived, run.State.Mode);
        Assert.InRange(TrueClimb, 0.5 * limit, limit);
        Assert.Equal(TrueClimb, climb.Spent, 0.05 * limit);
    }

    [Theory]
    [InlineData(SimulatedRun.Driving)]
    [InlineData(SimulatedRun.Unaided)]
    public void ALimitSendsTheVehicleRoundTheHill(string vehicle)
    {
        StartAtTheHill(vehicle);
        Assert.Null(run.Send(new SetGoal(Hill.Goal) { Limits = Limit("climb", 0.3) }));
        Assert.All(Options, option => Assert.InRange(option.Costs[ClimbPlace], 0, 0.3));
        Assert.Equal("", JsonChecks.Departures("front", JsonNode.Parse(ReportWriter.Front(run.Front, () => run.Now))));
        Assert.Null(run.Send(new SelectOption(run.Front.Job.PlanId, run.Front.Plan.Shortest)));
        Assert.Equal("", JsonChecks.Departures("path", JsonNode.Parse(ReportWriter.Path(run.Path))));
        JsonNode state = JsonNode.Parse(StateWriter.Write(run.State));
        Assert.Equal("", JsonChecks.Departures("state", state));
        Assert.Equal(0.3, state["progress"]["criteria"][0].Real("allowance"));

        CriterionProgress climb = FinishAndReadProgress();
        Assert.Equal(Mode.Arrived, run.State.Mode);
        Assert.InRange(TrueClimb, 0.05, 0.3);
        Assert.Equal(TrueClimb, climb.Spent, 0.02);
    }

    [Fact]
    public void WithNoLimitTheShortestRouteIsTakenAndItsClimbWithTheMarginIsTheAllowance()
    {
        StartAtTheHill();
        Assert.Null(run.Send(new SetGoal(Hill.Goal, AutoSelect: true)));
        CriterionProgress climb = FinishAndReadProgress();
        Assert.Equal(Mode.Arrived, run.State.Mode);
        Assert.InRange(Polyline.Length([.. track]), 19.5, 20.5);
        Assert.InRange(climb.Allowance, TrueClimb, 1.2 * TrueClimb);
    }

    [Fact]
    public void ByPlainGpsTheDefaultAllowanceCoversTheClimb()
    {
        OccupancyGrid map = Hill.MapOf(70, 40, 1, point =>
            3 * Math.Exp(-Math.Pow(point.DistanceTo(new(35, 18)) / 10, 2))
        );
        Start(map, new(20, 20), $"{SimulatedRun.Unaided} {SimulatedRun.PlainGps} safety:maxPositionSigma=3");
        run.Run(5);
        run.Send(new SetPose(run.World.Pose));
        Assert.Null(run.Send(new SetGoal(new(50, 20))));
        Assert.Null(run.Send(new SelectOption(run.Front.Job.PlanId, run.Front.Plan.Shortest)));
        CriterionProgress climb = FinishAndReadProgress();
        Assert.True(run.State.Mode == Mode.Arrived, $"{run.State.Hold} {climb}");
        Assert.InRange(TrueClimb, 1, climb.Allowance);
    }

    [Fact]
    public void AReplanKeepsWithinWhatIsLeftOfTheClimb()
    {
        StartAtTheHill();
        Assert.Null(
            run.Send(new SetGoal(Hill.Goal, ExposureLimit: 100, AutoSelect: true) { Limits = Limit("climb", 0.3) })
        );
        run.Run(2);
        Assert.Null(run.Send(KeepOut(north: true, south: false)));
        Assert.Equal(Mode.Arrived, run.Finish());
        Assert.Contains(track, point => point.Y < 6);
        Assert.InRange(TrueClimb, 0, 0.3);
    }

    [Theory]
    [InlineData("climb", 0.3, true)]
    [InlineData("distance", 20.5, false)]
    public void IfNoRouteKeepsAnAllowanceTheVehicleHoldsAndNamesIt(
        string criterion,
        double limit,
        bool barsTheLevelWays
    )
    {
        StartAtTheHill();
        Assert.Null(run.Send(new SetGoal(Hill.Goal)));
        int place = Array.IndexOf(run.Front.Plan.Criteria, criterion);
        int option = Array.FindIndex(Options, route => route.Costs[place] < 0.99 * limit);
        var limits = new CostLimits([("climb", 5), ("exposure", 100), (criterion, limit)]);
        Assert.Null(run.Send(new SelectOption(run.Front.Job.PlanId, option) { Limits = limits }));
        run.Run(1);
        Assert.Null(run.Send(barsTheLevelWays ? KeepOut(north: true, south: true) : Zones((4, 13))));
        Assert.Equal(Mode.Holding, run.Finish());
        Assert.Equal("allowanceSpent", run.State.Hold.Code);
        Assert.Equal($"No route is within the {criterion} that is left.", run.State.Hold.Message);
    }

    [Fact]
    public void WhatIsClimbedByHandDuringAHoldCounts()
    {
        Start(Hill.MapOf(96, 64, 0.25, point => 0.1 * Math.Abs(point.X - 5)), new(8, 9));
        Assert.Null(run.Send(new SetGoal(new(12, 9), AutoSelect: true) { Limits = Limit("climb", 0.5) }));
        Assert.Null(run.Send(new Stop(ForgetsGoal: false)));
        foreach (double speed in (double[])[0.5, -0.5])
        {
            for (int push = 0; push < 40; push++)
                run.Push(speed, 0, 0.1);
        }

        run.Run(2);
        Assert.InRange(TrueClimb, 0.12, 0.3);
        Assert.Null(run.Send(new Resume()));
        Assert.Equal(Mode.Holding, run.Finish());
        Assert.Contains("climb", run.State.Hold.Message);
    }

    [Fact]
    public void AnOverspentClimbIsNamedEvenIfTheRestOfTheWayIsDownhill()
    {
        Start(Hill.MapOf(96, 64, 0.25, point => 0.1 * (24 - point.X)), new(8, 9));
        Assert.Null(run.Send(new SetGoal(new(12, 9), AutoSelect: true) { Limits = Limit("climb", 0.05) }));
        Assert.Null(run.Send(new Stop(ForgetsGoal: false)));
        for (int push = 0; push < 40; push++)
            run.Push(-0.5, 0, 0.1);

        run.Run(2);
        Assert.Null(run.Send(new Resume()));
        Assert.Equal(Mode.Holding, run.Finish());
        Assert.Equal("allowanceSpent", run.State.Hold.Code);
    }

    [Fact]
    public void AnAutomaticChoiceCanBeRefinedToSaferRoutes()
    {
        StartAtTheHill();
        Assert.Null(run.Send(new SetGoal(Hill.Goal, AutoSelect: true) { Limits = Limit("climb", 5) }));
        Assert.Null(run.Send(new Stop(ForgetsGoal: false)));
        double below = 0.99 * Options[0].Exposure;
        Assert.Null(run.Send(new Refine(run.Front.Job.PlanId, 0, below)));
        Assert.InRange(Options[^1].Exposure, 0, below);
        Assert.Equal(run.Front.Job.Limits, run.Front.Job.SearchLimits);
    }

    [Fact]
    public void BadLimitsAreRefused()
    {
        StartAtTheHill();
        Assert.Equal(RefusalReason.BadCommand, run.Send(new SetGoal(Hill.Goal) { Limits = Limit("clmb", 1) }));
        Assert.Contains("distance, exposure, climb", run.Last<Reply>().Refusal.Message);
        Assert.Null(run.Send(new SetGoal(Hill.Goal)));
        var select = new SelectOption(run.Front.Job.PlanId, run.Front.Plan.Shortest);
        Assert.Equal(RefusalReason.BadCommand, run.Send(select with { Limits = Limit("clmb", 1) }));
        Assert.Equal(RefusalReason.AllowanceTooLow, run.Send(select with { Limits = Limit("climb", 0.5) }));
        Assert.Equal(Mode.Choosing, run.State.Mode);
    }

    [Fact]
    public void ATickThatPublishesNothingAllocatesNothing()
    {
        StartAtTheHill();
        Assert.Null(run.Send(new SetGoal(Hill.Goal, AutoSelect: true) { Limits = Limit("distance", 30) }));
        run.Run(2);
        for (int tick = 0; tick < 50; tick++)
        {
            int reports = run.Reports.Count;
            run.Run(SimulatedRun.Tick);
            Assert.True(run.Reports.Count > reports || run.BytesAllocated == 0);
        }
    }

    [Fact]
    public async Task AMissionWithFurtherCriteriaReplaysWithoutTheirFiles()
    {
        OccupancyGrid yard = MapFile.Load(scratch.WriteMap("flat", Yard.Width, Yard.Height, Yard.IsSolid));
        var sloping = new OccupancyGrid(yard.Width, yard.Height, yard.Resolution, yard.Origin, yard.Cells)
        {
            Heights = Hill.MapOf(yard.Width, yard.Height, yard.Resolution, point => 0.05 * point.X).Heights,
        };
        var drive = new RecordedDrive(scratch, settings =>
        {
            settings["map"]["file"] = Hill.Write(scratch, sloping);
            settings["layers"] = new JsonArray(
                JsonNode.Parse("""{ "name": "climb", "scale": 2 }"""),
                Hill.WriteMud(scratch)
            );
            Assert.Equal("", JsonChecks.Departures("configuration", settings));
        });
        drive.At(0.5, () => drive.Send("setPose", """, "x": 2, "y": 3, "yaw": 0"""));
        drive.At(1, () =>
            drive.Send("setGoal", """, "goal": { "x": 12, "y": 3 }, "autoSelect": true, "limits": { "climb": 1.5 }""")
        );
        string recording = drive.Record(seconds: 3);
        Assert.All(drive.Replies, reply => Assert.Null(reply.Refusal));
        CriterionProgress[] criteria = drive.State.Progress.Value.Criteria;
        Assert.Equal(["climb", "mud"], criteria.Select(criterion => criterion.Name));
        Assert.Equal((1.5, 1), (criteria[0].Allowance, Math.Round(criteria[0].Spent + criteria[0].ToGo, 1)));

        File.Delete(scratch.PathOf("mud.pgm"));
        await Shell.SucceedAsync("replay", recording);
    }

    public void Dispose()
    {
        run?.Dispose();
        scratch.Dispose();
    }

    private static CostLimits Limit(string name, double most) => new([(name, most)]);

    /// <summary>Bars the level ground beside the hill.</summary>
    private static SetZones KeepOut(bool north, bool south) =>
        Zones([
            .. new[] { (From: 10.5, To: 17.0), (From: -1.0, To: 6.5) }.Where((_, side) => side == 0 ? north : south),
        ]);

    /// <summary>Walls across the field at the hill, each between two values of y.</summary>
    private static SetZones Zones(params (double From, double To)[] walls)
    {
        IEnumerable<string> zones = walls.Select(wall =>
            FormattableString.Invariant(
                $$"""
                { "kind": "keepOut", "polygon": [{ "x": 11.5, "y": {{wall.From}} }, { "x": 12.5, "y": {{wall.From}} },
                  { "x": 12.5, "y": {{wall.To}} }, { "x": 11.5, "y": {{wall.To}} }] }
                """
            )
        );
        byte[] document = Encoding.UTF8.GetBytes($$"""{ "zones": [{{string.Join(',', zones)}}] }""");
        return new SetZones(GivenZones.Read(JsonInput.Parse(document, "zones")["zones"]));
    }

    private void StartAtTheHill(string vehicle = SimulatedRun.Driving)
    {
        Start(Hill.Map(), Hill.Start, vehicle);
        Assert.Null(run.Send(new SetThreats([Hill.Threat])));
    }

    private void Start(OccupancyGrid map, Point2 start, string vehicle = SimulatedRun.Driving)
    {
        run = new SimulatedRun(vehicle, map: Hill.Write(scratch, map), configure: file =>
        {
            file["layers"] = JsonNode.Parse("""[{ "name": "climb" }]""");
            file["localization"] = new JsonObject { ["trust"] = "gps" };
            file["planner"]["nodes"] = map.Area > 1000 ? 1500 : 400;
            file["simulation"]["start"] = new JsonObject { ["x"] = start.X, ["y"] = start.Y };
        });
        run.Ticked = () => track.Add(run.World.Pose.Position);
    }

    /// <summary>The last that the state said of the climb.</summary>
    private CriterionProgress FinishAndReadProgress()
    {
        run.Finish(seconds: 300);
        return run.Reports.OfType<StateReport>().Last(state => state.Progress is not null).Progress.Value.Criteria[^1];
    }
}
