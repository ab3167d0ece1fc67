using VehiclePlanner.Hil;

namespace VehiclePlanner.Tests;

/// <summary>Cameras, uncertain threats, terrain and layers as the daemon keeps them and drives among them.</summary>
public sealed class ExposureMissionTests : IDisposable
{
    private static readonly Datum Datum = new(52, 4, 0);

    private readonly Scratch scratch = new();

    [Fact]
    public async Task AMissionIsChargedWhatItTrulyMeetsAndReplaysWithoutTheLayersFiles()
    {
        RecordedDrive drive = DriveOverMud();
        LatLon place = Datum.ToLatLon(new(4, 1));
        string threats = FormattableString.Invariant(
            $$"""
            , "threats": [
              { "latitude": {{place.Latitude}}, "longitude": {{place.Longitude}}, "lineOfSight": true, "range": 3,
                "sector": { "yawDegrees": 90, "widthDegrees": 40 } },
              { "x": 4, "y": 6, "sigma": 0.4 } ]
            """
        );
        var sources = new ExposureSources([
            new("camera", new(4, 1), 1) { Range = 3, Sector = new(90, 40) },
            new("patrol", new(4, 6), 1) { Sigma = 0.4 },
        ])
        {
            Layers = [new("mud", 1, 1, 14, default, [0.2f])],
        };
        drive.At(0.5, () => drive.Send("setPose", """, "x": 2, "y": 3, "yaw": 0"""));
        drive.At(0.7, () => drive.Send("setThreats", threats));
        drive.At(1, () => drive.Send("setGoal", """, "goal": { "x": 12, "y": 3 }, "autoSelect": true"""));
        List<Point2> track = [];
        for (double time = 1; time < 6; time += 0.1)
            drive.At(time, () => track.Add(drive.World.Pose.Position));
        string recording = drive.Record(seconds: 6);
        Assert.All(drive.Replies, reply => Assert.Null(reply.Refusal));

        OccupancyGrid map = MapFile.Load(scratch.PathOf("yard.yaml"));
        double truth = track.Zip(track.Skip(1), (from, to) => TrueExposure.Along(from, to, sources, map)).Sum();
        Assert.InRange(track[^1].X, 5, 8);
        Assert.Equal(truth, drive.State.Progress.Value.ExposureSpent, 0.06 * truth);

        File.Delete(scratch.PathOf("mud.pgm"));
        await Shell.SucceedAsync("replay", recording);
    }

    [Fact]
    public void AMapWithLayersIsNotReplacedByMapping()
    {
        RecordedDrive drive = DriveOverMud();
        drive.At(0.5, () => drive.Send("startMapping"));
        drive.Record(seconds: 0.6);
        Assert.Contains("layers", Assert.Single(drive.Replies).Refusal.Message);
    }

    [Fact]
    public void AThreatByLatitudeIsRefusedOnAMapWithNoDatum()
    {
        var drive = new RecordedDrive(scratch);
        drive.At(0.5, () => drive.Send("setThreats", """, "threats": [{ "latitude": 52, "longitude": 4 }]"""));
        drive.Record(seconds: 0.6);
        Assert.Contains("no datum", Assert.Single(drive.Replies).Refusal.Message);
    }

    [Fact]
    public void NewThreatsArePreparedBeforeAnyGoalIsSet()
    {
        using var run = new SimulatedRun();
        Assert.Null(run.Send(new SetThreats([new("eye", new(3, 8), 1, LineOfSight: true) { Sigma = 0.3 }])));
        run.Run(0.1);
        Assert.Equal(Mode.Idle, run.State.Mode);

        // The front that says that the search was given up shows what that search was handed.
        run.IsPlannerStalled = true;
        run.Send(new SetGoal(new(12, 3)));
        run.Send(new Stop(ForgetsGoal: true));
        ExposureField handed = run.Reports.OfType<FrontReport>().Last(front => front.Job is not null).Job.Exposure;
        Assert.Same(handed, handed.UntilPrepared());
    }

    [Fact]
    public void StoredThreatsOfFormatTwoOpenAndAreWrittenBackTheSame()
    {
        string sample = File.ReadAllText(Repository.PathOf("tests/VehiclePlanner.Tests/Samples/threats-2.json"));
        string path = scratch.Write("threats.json", sample);
        var store = new StateStore(scratch.Folder);
        ThreatSet threats = store.LoadThreats(Assert.Fail);
        Threat[] expected =
        [
            new("camera", new(12.5, -3), 2, 0.5, LineOfSight: true)
            {
                Range = 40,
                Height = 6,
                Sector = new(-90, 70),
            },
            new("patrol", new(4, 5), 1) { Sigma = 2.5 },
            new("gate", new(1, 2), 1),
        ];
        Assert.Equal(expected, threats.Threats);
        File.Delete(path);
        store.Save(threats);
        Assert.Equal(sample.Replace("\n", ""), File.ReadAllText(path));

        byte[] message = Core.Json.Object(json => ReportWriter.WriteThreats(json, threats));
        Assert.Equal(expected, Threat.ReadAll(JsonInput.Parse(message, "topic")["threats"]));
    }

    [Fact]
    public void ARecordingsHeaderOfFormatTwoHasTheHeightsTheLayersAndTheThreats()
    {
        byte[] sample = File.ReadAllBytes(Repository.PathOf("tests/VehiclePlanner.Tests/Samples/header-2.json"));
        RecordingHeader first = RecordingHeader.Read(sample, "sample");
        Assert.Equal(2, JsonNode.Parse(first.Write()).Real("formatVersion"));
        foreach (RecordingHeader header in (RecordingHeader[])[first, RecordingHeader.Read(first.Write(), "copy")])
        {
            Assert.Equal([310.5f, float.NaN], header.Map.Grid.Value.Heights);
            Assert.Equal(1.25, header.Map.Sources.TargetHeight);
            CostLayer layer = Assert.Single(header.Map.Sources.Layers);
            Assert.Equal([0.25, 4], [layer.LevelAt(new(0.5, 0.5)), layer.LevelAt(new(1.5, 0.5))]);
            Assert.Equal(30, Assert.Single(header.Threats.Threats).Range);
        }
    }

    public void Dispose() => scratch.Dispose();

    private RecordedDrive DriveOverMud()
    {
        scratch.Write("mud.pgm", [.. "P5 1 1 255\n"u8, 20]);
        const string thresholds = "negate: 0\noccupied_thresh: 0.99\nfree_thresh: 0.01\n";
        scratch.Write("mud.yaml", $"image: mud.pgm\nresolution: 14\norigin: [0, 0, 0]\nmode: raw\n{thresholds}");
        return new RecordedDrive(scratch, settings =>
        {
            settings["layers"] = JsonNode.Parse("""[{ "name": "mud", "file": "mud.yaml", "scale": 0.01 }]""");
            settings["map"]["datum"] = new JsonObject
            {
                ["latitude"] = Datum.Latitude,
                ["longitude"] = Datum.Longitude,
            };
        });
    }
}
