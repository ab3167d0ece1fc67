using System.Buffers;

namespace VehiclePlanner.Tests;

public sealed class ReplayTests : IDisposable
{
    private const string StartPose = """, "x": 2, "y": 3, "yaw": 0""";
    private const string AutoGoal = """, "goal": { "x": 5, "y": 3 }, "autoSelect": true""";

    private readonly Scratch scratch = new();

    [Fact]
    public async Task ADriveAfterTheBaseWasGivenUpReplaysExactly()
    {
        var drive = new RecordedDrive(scratch);
        drive.At(0.5, () => drive.IsBaseMute = true);
        drive.At(1.7, () => drive.IsBaseMute = false);
        drive.At(2.5, () => drive.Send("setPose", StartPose));
        drive.At(3, () => drive.Send("setGoal", AutoGoal));
        string recording = drive.Record(seconds: 7);
        Assert.Equal(1, drive.State.Devices.Single(device => device.Name == "base").Reconnects);
        Assert.InRange(drive.World.Pose.X, 3, 5.2);

        await AssertExactAsync(recording);
    }

    [Fact]
    public async Task ADriveAmongZonesThatChangeReplaysExactly()
    {
        const string zones = """
            , "zones": [{ "kind": "keepOut",
              "polygon": [{ "x": 3.7, "y": 2 }, { "x": 4, "y": 2 }, { "x": 3.9, "y": 3.1 }] }]
            """;
        var drive = new RecordedDrive(scratch);
        drive.At(0.5, () => drive.Send("setPose", StartPose));
        drive.At(1, () => drive.Send("setGoal", AutoGoal));
        drive.At(1.5, () => drive.Send("setZones", zones));
        string recording = drive.Record(seconds: 5);
        Assert.All(drive.Replies, reply => Assert.Null(reply.Refusal));
        Assert.InRange(drive.World.Pose.Y, 3.3, 5);

        await AssertExactAsync(recording);
    }

    [Fact]
    public async Task MappingReplaysExactlyThoughItsJobsEndLate()
    {
        var drive = new RecordedDrive(scratch);
        drive.At(0.5, () => drive.Send("startMapping"));
        drive.At(0.7, () => drive.Send("discardMap"));
        drive.At(0.8, () => drive.Send("startMapping"));
        for (double time = 1; time < 3; time += 0.2)
            drive.At(time, () => drive.Send("jog", """, "speed": 0.5, "turnRate": 0.3"""));
        drive.At(3, () => drive.Send("saveMap"));
        string recording = drive.Record(seconds: 4);
        Assert.Equal(StoredItem.Map, drive.Replies[^1].Stores);
        Assert.All(drive.Replies, reply => Assert.Null(reply.Refusal));

        await AssertExactAsync(recording);
    }

    [Fact]
    public async Task AFloodOfStopsReplaysExactly()
    {
        // The inbox keeps 128 of these pauses. It lets the cancel in on top, and the last pause in place of another.
        var drive = new RecordedDrive(scratch);
        drive.At(0.5, () =>
        {
            for (int count = 0; count < 128; count++)
                drive.Send("pause");
            drive.Send("cancel");
            drive.Send("pause");
        });
        string recording = drive.Record(seconds: 1);
        Assert.Equal(129, drive.Replies.Count);

        await AssertExactAsync(recording);
    }

    [Fact]
    public async Task FieldsThatARecordingLacksAreNotCompared()
    {
        int statesWithPose = 0;
        string older = EditStates(state =>
        {
            Assert.True(state.Remove("tracking"));
            if (state["pose"] is JsonObject pose && pose.Remove("yawSigma"))
                statesWithPose++;
            return true;
        });
        Assert.NotEqual(0, statesWithPose);

        await AssertExactAsync(older);
    }

    [Fact]
    public async Task AFieldThatDiffersFailsTheReplayAndIsNamed()
    {
        string edited = EditStates(state =>
        {
            if (state["pose"] is JsonObject pose)
                pose["x"] = pose.Real("x") + 1e-6;
            return true;
        });

        Shell replay = await Shell.RunAsync("replay", edited, "--json");
        Assert.Equal(ExitCode.Failed, replay.Code);
        Assert.EndsWith("the state differs in 'pose'.", replay.Json.Word("firstDifference"));
    }

    [Fact]
    public async Task OneDecisionTooManyIsOneDifference()
    {
        int states = 0;
        string edited = EditStates(_ => ++states != 2);

        Shell replay = await Shell.RunAsync("replay", edited, "--json");
        Assert.Equal(ExitCode.Failed, replay.Code);
        Assert.Equal(1, replay.Json.Real("differences"));
        Assert.EndsWith("the state is not in the live run.", replay.Json.Word("firstDifference"));
    }

    public void Dispose() => scratch.Dispose();

    private static async Task AssertExactAsync(string recording)
    {
        Shell replay = await Shell.RunAsync("replay", recording, "--json");
        Assert.Equal("", replay.Error);
        Assert.Null(replay.Json.Word("firstDifference"));
        Assert.InRange(replay.Json.Real("compared"), 5, 1000);
        Assert.Equal(ExitCode.Done, replay.Code);
    }

    /// <summary>Records a vehicle that stands with a pose, and rewrites the states in the recording.</summary>
    /// <param name="edit">Changes a state, and says whether to keep it.</param>
    private string EditStates(Func<JsonObject, bool> edit)
    {
        var drive = new RecordedDrive(scratch);
        drive.At(0.5, () => drive.Send("setPose", StartPose));
        using FileStream original = File.OpenRead(drive.Record(seconds: 1.5));
        McapMessage[] messages = [.. Mcap.Read(original, "run.mcap", Assert.Fail)];
        List<string> topics = [.. messages.Select(message => message.Topic).Distinct()];

        var edited = new ArrayBufferWriter<byte>();
        edited.Write(Mcap.Beginning("test", [.. topics.Select(topic => new McapChannel(topic, "json"))]));
        foreach (McapMessage message in messages)
        {
            byte[] data = message.Data;
            if (message.Topic == "state")
            {
                JsonObject state = JsonNode.Parse(data).AsObject();
                if (!edit(state))
                    continue;
                data = Encoding.UTF8.GetBytes(state.ToJsonString());
            }

            Mcap.WriteMessage(edited, topics.IndexOf(message.Topic), 0, message.Time, data);
        }

        edited.Write(Mcap.Ending);
        return scratch.Write("edited.mcap", edited.WrittenSpan.ToArray());
    }
}
