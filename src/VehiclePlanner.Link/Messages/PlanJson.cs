using System.Text.Json;
using VehiclePlanner.Core;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Link;

/// <summary>The members that <c>plan --json</c>, <c>front --json</c> and the MQTT topics share.</summary>
internal static class PlanJson
{
    private const int TimingDecimals = 3;

    public static void WriteSummary(Utf8JsonWriter json, Plan plan)
    {
        json.WriteString("status", Json.NameOf(plan.Status));
        if (plan.Message is not null)
            json.WriteString("message", plan.Message);
        if (plan.NearestGoal is not null)
            json.Point("nearestGoal", plan.NearestGoal);
        if (plan.MovedGoal is not null)
            json.Point("movedGoal", plan.MovedGoal);
        if (plan.LeastExposure is not null)
            json.Number("leastExposure", plan.LeastExposure);
        if (plan.LeastDistance is not null)
            json.Number("leastDistance", plan.LeastDistance);
        json.WriteString("method", Json.NameOf(plan.Method));
        json.WriteNumber("levels", plan.Levels);
        json.WriteNumber("levelsDone", plan.LevelsDone);
        if (plan.ErrorBound is not null)
            json.Number("errorBound", plan.ErrorBound);
        if (plan.Polish is { } polish)
            json.WriteString("polish", Json.NameOf(polish));
        json.Section("roadmap", () =>
        {
            json.WriteNumber("nodes", plan.Nodes);
            json.WriteNumber("arcs", plan.Arcs);
        });
        json.Section("timings", () =>
        {
            json.Number("roadmapMs", plan.Timings.RoadmapMs, TimingDecimals);
            json.Number("costsMs", plan.Timings.CostsMs, TimingDecimals);
            json.Number("solveMs", plan.Timings.SolveMs, TimingDecimals);
            if (plan.Polish is not null)
                json.Number("polishMs", plan.Timings.PolishMs, TimingDecimals);
            json.Number("totalMs", plan.Timings.TotalMs, TimingDecimals);
        });
    }

    public static void Write(Utf8JsonWriter json, Plan plan)
    {
        WriteSummary(json, plan);
        WriteRoutes(json, plan);
    }

    public static void WriteRoutes(Utf8JsonWriter json, Plan plan)
    {
        if (plan.Criteria is not null)
            json.Strings("criteria", plan.Criteria);
        if (plan.Tour is { } tour)
            TourJson.Write(json, tour);
        json.Points("waypoints", plan.Waypoints);
        json.Objects("options", plan.Options, option =>
        {
            json.Number("distance", option.Distance);
            json.Number("exposure", option.Exposure);
            if (option.Allowance is not null)
                json.Number("allowance", option.Allowance);
            if (option.Costs is not null)
                json.Numbers("costs", option.Costs);
            if (plan.Criteria is { } names && option.Allowances is { } allowances)
                WriteByName(json, "allowances", names.Zip(allowances).Skip(Criterion.FirstFurther));
            if (option.Slackness is not null)
                json.Number("slackness", option.Slackness);
            json.Integers("route", option.Route);
            if (option.Legs is { } legs)
                TourJson.WriteLegs(json, legs);
        });
    }

    /// <summary>Costs, limits or allowances. An infinite one is none, and is left out.</summary>
    public static void WriteByName(Utf8JsonWriter json, string key, IEnumerable<(string Name, double Most)> limits) =>
        json.Section(key, () =>
        {
            foreach ((string name, double most) in limits.Where(limit => double.IsFinite(limit.Most)))
                json.Number(name, most);
        });

    public static void WriteThreats(Utf8JsonWriter json, IEnumerable<Threat> threats) =>
        json.Objects("threats", threats, threat =>
        {
            json.WriteString("id", threat.Id);
            WritePosition(json, threat);
            json.Number("severity", threat.Severity);
            json.Number("minRadius", threat.MinRadius);
            json.Number("maxRadius", threat.MaxRadius);
            json.WriteBoolean("lineOfSight", threat.LineOfSight);
            WriteDetails(json, threat);
        });

    private static void WritePosition(Utf8JsonWriter json, Threat threat)
    {
        if (threat.Place is { } place)
        {
            json.Number("latitude", place.Latitude);
            json.Number("longitude", place.Longitude);
            return;
        }

        json.Number("x", threat.Position.X);
        json.Number("y", threat.Position.Y);
    }

    /// <summary>Defaults are left out, so that a plain threat is understood by older releases too.</summary>
    private static void WriteDetails(Utf8JsonWriter json, Threat threat)
    {
        if (double.IsFinite(threat.Range))
            json.Number("range", threat.Range);
        if (threat.Sector is { } sector)
        {
            json.WriteStartObject("sector");
            json.Number("yawDegrees", sector.YawDegrees);
            json.Number("widthDegrees", sector.WidthDegrees);
            json.WriteEndObject();
        }

        if (threat.Sigma > 0)
            json.Number("sigma", threat.Sigma);
        if (threat.Height != Threat.DefaultHeightMetres)
            json.Number("height", threat.Height);
    }
}
