using System.Collections.Concurrent;
using System.Text.Json;
using Json.Schema;

namespace VehiclePlanner.TestSupport;

internal static class JsonChecks
{
    private static readonly ConcurrentDictionary<string, Lazy<JsonSchema>> Schemas = [];

    public static double Real(this JsonNode node, string key) => node[key].GetValue<double>();

    public static string Word(this JsonNode node, string key) => node[key]?.ToString();

    public static bool Is(this JsonNode node, string key) => node[key].GetValue<bool>();

    public static string[] Problems(this JsonNode state) =>
        [.. state["problems"].AsArray().Select(problem => problem.Word("code"))];

    /// <summary>Where a document departs from its schema in config/schemas; empty if nowhere.</summary>
    public static string Departures(string schema, JsonNode document)
    {
        JsonSchema rules = Schemas
            .GetOrAdd(schema, name => new(() => JsonSchema.FromFile(Repository.PathOf($"config/schemas/{name}.json"))))
            .Value;
        EvaluationResults results = rules.Evaluate(
            JsonSerializer.SerializeToElement(document),
            new() { OutputFormat = OutputFormat.List }
        );
        if (results.IsValid)
            return "";
        IEnumerable<string> departures = results
            .Details.Where(detail => detail.Errors is not null)
            .Select(detail => $"{detail.InstanceLocation} {string.Join(", ", detail.Errors.Values)}");
        return $"{schema}: {string.Join("; ", departures)}";
    }
}
