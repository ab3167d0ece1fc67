using System.Text;
using System.Text.Json.Nodes;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Hil;

/// <summary>A check that did not hold.</summary>
internal sealed class CheckFailedException(string check, string message) : Exception(message)
{
    public string Check => check;
}

/// <param name="Title">For the report.</param>
/// <param name="RunAsync">Throws <see cref="CheckFailedException"/> if what it expects does not hold.</param>
internal sealed record Step(string Title, Func<Run, Task> RunAsync)
{
    public bool MayMove { get; init; }

    /// <summary>The device that must be simulated for it.</summary>
    public string? Tampers { get; init; }

    public bool EndsDaemon { get; init; }
}

/// <summary>One case of a scenario file.</summary>
internal sealed record Script(string Name, string Title, Step[] Steps)
{
    /// <summary>Each case replaces every <c>"$key"</c> in the file by its own value, so that messages keep their line numbers.</summary>
    public static Script[] Load(string path)
    {
        string text = InputFile.ReadText(path);
        string stem = Path.GetFileNameWithoutExtension(path);
        if (JsonInput.Load(path).Optional("cases")?.Items(1000) is not { } cases)
            return [Read(stem, text, path)];
        return
        [
            .. cases.Select(one =>
                Read(
                    $"{stem}/{one["name"].Text()}",
                    ObjectOf(one)
                        .Aggregate(text, (filled, value) =>
                            filled.Replace(
                                $"\"${value.Key}\"",
                                value.Value?.ToJsonString() ?? "null",
                                StringComparison.Ordinal
                            )
                        ),
                    path
                )
            ),
        ];
    }

    public static JsonObject ObjectOf(Field section) =>
        JsonNode.Parse(Json.Object(json => section.WriteMembers(json, [])))!.AsObject();

    /// <summary>Why it cannot run on a rig; null if it can.</summary>
    public string? ObstacleOn(RigFile rig, bool mayTurnRealWheels)
    {
        bool moves = Steps.Any(step => step.MayMove);
        return moves && rig.HasRealWheels && !mayTurnRealWheels
                ? "It would turn real wheels, which needs --turn-real-wheels."
            : moves && rig.Vehicle.Base is not { Drive: true } ? "It drives, and the rig has no base with drive set."
            : moves && !rig.HasRealWheels && rig.Real is [string sensor, ..]
                ? $"The real {sensor} would not move with the simulated vehicle."
            : Steps
                .Select(step => step.Tampers)
                .OfType<string>()
                .FirstOrDefault(device => !rig.Has(device) || rig.Real.Contains(device))
                is { } absent
                ? $"It needs a simulated {absent}."
            : null;
    }

    private static Script Read(string name, string text, string path)
    {
        Field root = JsonInput.Parse(Encoding.UTF8.GetBytes(text), path);
        foreach (Field one in root.Optional("cases")?.Items(1000) ?? [])
            one.AcceptAnyKeys();
        var script = new Script(name, root["title"].Text(), [.. root["steps"].Items(1000).Select(ReadStep)]);
        root.RejectUnknownKeys();
        return script;
    }

    private static Step ReadStep(Field step) =>
        (step.Optional("do"), step.Optional("expect")) switch
        {
            ({ } action, null) => Actions.Read(action, step),
            (null, { } check) => Checks.Read(check, step),
            _ => throw step.Error("needs either 'do' or 'expect'."),
        };
}
