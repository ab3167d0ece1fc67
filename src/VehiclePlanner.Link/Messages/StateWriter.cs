using System.Text.Json;
using VehiclePlanner.Core;
using VehiclePlanner.Localization;
using VehiclePlanner.Mission;

namespace VehiclePlanner.Link;

/// <summary>The payload of the <c>state</c> topic.</summary>
internal static class StateWriter
{
    public static byte[] Write(StateReport state) =>
        Json.Object(json =>
        {
            json.WriteString("token", state.Token);
            json.WriteString("mode", Json.NameOf(state.Mode));
            json.WriteString("phase", Json.NameOf(state.Phase));
            json.WriteString("planId", state.Following?.PlanId);
            json.Number("revision", state.Following?.Revision);
            json.Section("pose", () => WritePose(json, state.Pose.GetValueOrDefault()), state.Pose is not null);
            json.Point("goal", state.Goal);
            json.Section(
                "progress",
                () => WriteProgress(json, state.Progress.GetValueOrDefault()),
                state.Progress is not null
            );
            json.WriteNumber("obstacles", state.Obstacles);
            json.Number("speed", state.Twist.Speed, 3);
            json.Number("turnRate", state.Twist.TurnRate, 3);
            json.WriteString("tracking", state.Tracking is { } tracking ? Json.NameOf(tracking) : null);
            json.WriteBoolean("mapping", state.IsMapping);
            json.Section("hold", () => WriteProblem(json, state.Hold!), state.Hold is not null);
            json.Section("devices", () =>
            {
                foreach (DeviceReport device in state.Devices)
                    json.Section(device.Name, () => WriteDevice(json, device, state));
            });
            json.Objects("problems", state.Problems, problem => WriteProblem(json, problem));
        });

    private static void WriteProblem(Utf8JsonWriter json, Problem problem)
    {
        json.WriteString("code", problem.Code);
        json.WriteString("level", Json.NameOf(problem.Level));
        json.WriteString("message", problem.Message);
        json.WriteString("remedy", problem.Remedy);
    }

    private static void WritePose(Utf8JsonWriter json, PoseEstimate pose)
    {
        json.Coordinates(pose.Position);
        json.Number("yaw", pose.HasYaw ? pose.Pose.Yaw : null, 6);
        json.Number("positionSigma", pose.PositionSigma, 4);
        json.Number("yawSigma", pose.YawSigma, 5);
    }

    private static void WriteProgress(Utf8JsonWriter json, Progress progress)
    {
        json.Number("distanceDone", progress.DistanceDone, 3);
        json.Number("distanceToGo", progress.DistanceToGo, 3);
        json.Number("crossTrack", progress.CrossTrack, 3);
        json.Number("secondsToGo", progress.SecondsToGo, 1);
        json.Number("exposureSpent", progress.ExposureSpent);
        json.Number("exposureToGo", progress.ExposureToGo);
        json.Number("allowance", progress.Allowance);
        json.WriteNumber("replans", progress.Replans);
        if (progress.Criteria is null)
            return;
        json.Objects("criteria", progress.Criteria, criterion =>
        {
            json.WriteString("name", criterion.Name);
            json.Number("spent", criterion.Spent);
            json.Number("toGo", criterion.ToGo);
            json.Number("allowance", criterion.Allowance);
        });
    }

    private static void WriteDevice(Utf8JsonWriter json, DeviceReport device, StateReport state)
    {
        json.WriteString("status", Json.NameOf(device.Health.Status));
        json.WriteString("message", device.Health.Message);
        json.WriteNumber("messages", device.Messages);
        json.WriteNumber("badMessages", device.BadMessages);
        json.WriteNumber("reconnects", device.Reconnects);
        if (device is { Name: "gps", Health.Status: DeviceStatus.Ok } && state.Fix is { } fix)
        {
            json.WriteNumber("quality", fix.Quality);
            json.Number("satellites", fix.Satellites);
            json.Number("sigma", fix.Sigma, 3);
        }

        if (device is { Name: "base", Health.Status: DeviceStatus.Ok } && state.Base is { } status)
        {
            json.WriteBoolean("emergencyStop", status.IsEmergencyStopped);
            json.WriteBoolean("lockout", status.IsLockedOut);
            json.Number("volts", status.Volts);
            json.Number("charge", status.Charge);
        }
    }
}
