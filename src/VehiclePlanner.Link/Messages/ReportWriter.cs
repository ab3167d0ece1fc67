using System.Runtime.InteropServices;
using System.Text.Json;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Link;

/// <summary>The payloads that the vehicle publishes. Each has a schema in config/schemas.</summary>
internal static class ReportWriter
{
    private const int SpeedDecimals = 3;

    /// <summary>For points that are only drawn, a centimetre is fine enough.</summary>
    private const int DisplayDecimals = 2;

    public static byte[] Connection(string status) => Json.Object(json => json.WriteString("status", status));

    public static byte[] Info(VehicleInfo info, PreparedMap? map) =>
        Json.Object(json =>
        {
            json.WriteString("vehicleId", info.VehicleId);
            json.WriteString("version", info.Version);
            json.WriteString("mapId", map?.Grid.Id);
            json.WriteString("mapSource", SourceOf(map));
            json.WriteBoolean("drive", info.Mission.Drives);
            WriteBody(json, info.Mission.Planner);
            json.Number("maxSpeed", info.Mission.Motion.MaxSpeed);
            json.Number("acceleration", info.Mission.Motion.Acceleration);
            json.Number("reverseSpeed", info.Mission.Motion.ReverseSpeed);
            json.Number("waitSeconds", info.Mission.Safety.WaitSeconds);
            json.Number("clearanceMargin", info.Mission.Planner.ClearanceMargin);
            json.Number("budgetMs", info.Mission.Planner.BudgetMs);
            WriteDatum(json, map?.GeoMap.Datum);
            json.Section("limits", () =>
            {
                json.WriteNumber("threats", info.MaxThreats);
                json.WriteNumber("levels", info.Mission.Planner.Levels);
                json.WriteNumber("commandBytes", LinkLimits.CommandBytes);
                json.WriteNumber("tokenSeconds", Tokens.LifeSeconds);
            });
        });

    public static byte[] Map(OccupancyGrid map, ExposureSources? sources = null) =>
        Json.Object(json => MapMessage.Write(json, map, sources));

    public static void WriteDatum(Utf8JsonWriter json, Datum? datum) =>
        json.Section(
            "datum",
            () =>
            {
                json.Number("latitude", datum?.Latitude);
                json.Number("longitude", datum?.Longitude);
                json.Number("yawDegrees", datum?.YawDegrees);
            },
            datum is not null
        );

    public static void WriteThreats(Utf8JsonWriter json, ThreatSet threats)
    {
        json.WriteString("mapId", threats.MapId);
        json.WriteNumber("revision", threats.Revision);
        PlanJson.WriteThreats(json, threats.Threats);
    }

    public static byte[] Front(FrontReport front, Func<double> clock) =>
        Json.Object(json =>
        {
            json.WriteString("mapId", front.MapId);
            json.WriteString("planId", front.Job?.PlanId);
            json.WriteString("commandId", front.Job?.CommandId);
            if (front.Job is null)
            {
                WriteEmptyFront(json, "none", "There is no goal.");
                return;
            }

            WriteJob(json, front.Job);
            if (front.Plan is not { } plan)
            {
                WriteEmptyFront(json, "superseded", "A newer request took this one's place.");
                return;
            }

            // The timings come last, so that the total runs until the front is ready to publish.
            PlanJson.WriteRoutes(json, plan);
            double totalMs = 1000 * (clock() - front.Job.RequestedAt);
            PlanJson.WriteSummary(json, plan with { Timings = plan.Timings with { TotalMs = totalMs } });
        });

    public static byte[] Path(PathReport path) =>
        Json.Object(json =>
        {
            json.WriteString("mapId", path.MapId);
            json.WriteString("planId", path.PlanId);
            json.Number("option", path.Option);
            json.WriteNumber("revision", path.Revision);
            json.WriteBoolean("active", path.Active);
            json.Number("distance", path.Distance);
            json.Number("exposure", path.Exposure);
            if (path.FurtherCosts is { Length: > 0 } further)
            {
                json.Strings(
                    "criteria",
                    [Criterion.DistanceName, Criterion.ExposureName, .. further.Select(each => each.Name)]
                );
                json.Numbers("costs", [path.Distance, path.Exposure, .. further.Select(each => each.Cost)]);
            }

            json.Points("points", path.Points);
            json.WriteStartArray("speeds");
            foreach (double speed in path.Speeds)
                json.Value(speed, SpeedDecimals);
            json.WriteEndArray();
        });

    public static byte[] Reply(Reply reply) =>
        Json.Object(json =>
        {
            json.WriteString("id", reply.Id);
            json.WriteBoolean("accepted", reply.Refusal is null);
            if (reply.Refusal is not { } refusal)
                return;
            json.WriteString("reason", Json.NameOf(refusal.Reason));
            json.WriteString("message", refusal.Message);
        });

    /// <summary>
    /// Of what <see cref="Reply"/> wrote. No id or message can hold these bytes, because its quotes are escaped.
    /// </summary>
    public static bool IsAcceptance(ReadOnlySpan<byte> reply) => reply.IndexOf("\"accepted\":true"u8) >= 0;

    public static byte[] Scan(ScanView scan) =>
        Json.Object(json =>
        {
            json.Points("points", scan.Points, DisplayDecimals);
            json.Points("obstacles", scan.Obstacles, DisplayDecimals);
        });

    public static byte[] Roadmap(PreparedMap map) =>
        Json.Object(json =>
        {
            json.WriteString("mapId", map.Grid.Id);
            json.Points("nodes", map.Roadmap.Nodes, DisplayDecimals);
            json.Compressed("links", MemoryMarshal.AsBytes<(int, int)>(map.Roadmap.Links));
        });

    private static string SourceOf(PreparedMap? map)
    {
        if (map is null)
            return "none";
        return map.GeoMap.IsSaved ? "saved" : "file";
    }

    private static void WriteBody(Utf8JsonWriter json, PlannerSettings planner)
    {
        json.Number("robotRadius", planner.Body?.TurningRadius ?? planner.RobotRadius);
        if (planner.Body is not { } body)
            return;
        json.Section("vehicle", () =>
        {
            json.Number("length", body.Length);
            json.Number("width", body.Width);
        });
    }

    private static void WriteJob(Utf8JsonWriter json, PlanJob job)
    {
        json.Point("start", job.Start);
        json.Point("goal", job.Goal);
        if (job.GoalYaw is not null)
            json.Number("goalYaw", job.GoalYaw);
        if (job.GoalTolerance > 0)
            json.Number("tolerance", job.GoalTolerance);
        json.WriteNumber("threatsRevision", job.ThreatsRevision);
        json.Number("exposureLimit", job.ExposureLimit);
        if (job.Limits is { } limits)
            PlanJson.WriteByName(json, "limits", Criterion.NamesWith(job.Exposure.Sources.Criteria).Zip(limits));
        json.Number("budgetMs", job.BudgetMs);
        if (job.Refinement is not { } refinement)
        {
            json.WriteNull("refined");
            return;
        }

        json.Section("refined", () =>
        {
            json.Number("fromExposure", refinement.From);
            json.Number("toExposure", refinement.To);
            json.Number("leastExposure", refinement.FrontMin);
            json.Number("mostExposure", refinement.FrontMax);
        });
    }

    private static void WriteEmptyFront(Utf8JsonWriter json, string status, string message)
    {
        json.WriteString("status", status);
        json.WriteString("message", message);
        json.Points("waypoints", []);
        json.Integers("options", []);
    }
}
