using System.Runtime.InteropServices;
using System.Text.Json;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;

namespace VehiclePlanner.Link;

/// <summary>What does not change while the daemon runs.</summary>
internal sealed record VehicleInfo(string VehicleId, string Version, MissionSettings Mission, int MostThreats);

/// <summary>The payloads that the vehicle publishes. Each has a schema in config/schemas.</summary>
internal static class ReportWriter
{
    public static byte[] Connection(string status) => Json.Object(json => json.WriteString("status", status));

    public static byte[] Info(VehicleInfo info, PreparedMap? site) =>
        Json.Object(json =>
        {
            json.WriteString("vehicleId", info.VehicleId);
            json.WriteString("version", info.Version);
            json.WriteString("mapId", site?.Grid.Id);
            json.WriteString(
                "mapSource",
                site is null ? "none"
                    : site.GeoMap.IsSaved ? "saved"
                    : "file"
            );
            json.WriteBoolean("drive", info.Mission.Drives);
            json.Number("robotRadius", info.Mission.Planner.RobotRadius);
            json.Number("clearanceMargin", info.Mission.Planner.ClearanceMargin);
            json.Number("budgetMs", info.Mission.Planner.BudgetMs);
            WriteDatum(json, site?.GeoMap.Datum);
            json.Section("limits", () =>
            {
                json.WriteNumber("threats", info.MostThreats);
                json.WriteNumber("levels", info.Mission.Planner.Levels);
                json.WriteNumber("commandBytes", LinkLimits.CommandBytes);
                json.WriteNumber("tokenSeconds", Tokens.LifeSeconds);
            });
        });

    public static byte[] Map(OccupancyGrid map) => Json.Object(json => MapMessage.Write(json, map));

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
            if (front.Job is { } job)
            {
                json.Point("start", job.Start);
                json.Point("goal", job.Goal);
                json.WriteNumber("threatsRevision", job.ThreatsRevision);
                json.Number("exposureLimit", job.ExposureLimit);
                json.Number("budgetMs", job.BudgetMs);
                json.Section(
                    "refined",
                    () =>
                    {
                        json.Number("fromExposure", job.Refinement?.From);
                        json.Number("toExposure", job.Refinement?.To);
                        json.Number("leastExposure", job.Refinement?.Least);
                        json.Number("mostExposure", job.Refinement?.Most);
                    },
                    job.Refinement is not null
                );
            }

            if (front is { Plan: { } plan, Job.RequestedAt: double requestedAt })
            {
                // The timings come last, so that the total runs until the front is ready to publish.
                PlanJson.WriteRoutes(json, plan);
                PlanJson.WriteSummary(
                    json,
                    plan with
                    {
                        Timings = plan.Timings with { TotalMs = 1000 * (clock() - requestedAt) },
                    }
                );
                return;
            }

            json.WriteString("status", front.Job is null ? "none" : "superseded");
            json.WriteString(
                "message",
                front.Job is null ? "There is no goal." : "A newer request took this one's place."
            );
            json.Points("waypoints", []);
            json.Integers("options", []);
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
            json.Points("points", path.Points);
            json.WriteStartArray("speeds");
            Array.ForEach(path.Speeds, speed => json.Value(speed, 3));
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

    /// <summary>Of what <see cref="Reply"/> wrote. No id or message can hold these bytes, because its quotes are escaped.</summary>
    public static bool IsAcceptance(ReadOnlySpan<byte> reply) => reply.IndexOf("\"accepted\":true"u8) >= 0;

    public static byte[] Scan(ScanView scan) =>
        Json.Object(json =>
        {
            json.Points("points", scan.Points, 2);
            json.Points("obstacles", scan.Obstacles, 2);
        });

    public static byte[] Roadmap(PreparedMap site) =>
        Json.Object(json =>
        {
            json.WriteString("mapId", site.Grid.Id);
            json.Points("nodes", site.Roadmap.Nodes, 2);
            json.Compressed("links", MemoryMarshal.AsBytes<(int, int)>(site.Roadmap.Links));
        });
}
