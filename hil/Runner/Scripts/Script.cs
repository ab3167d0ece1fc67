using System.Text;
using System.Text.Json.Nodes;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Hil;

/// <summary>One case of a scenario file.</summary>
internal sealed record Script(string Name, string Title, Step[] Steps)
{
    private const int MaxItems = 1000;

    /// <summary>The cases of a file, or of all the files of a folder.</summary>
    public static Script[] Load(string path)
    {
        if (!Directory.Exists(path))
            return LoadFile(path);
        return [.. Directory.GetFiles(path, "*.json").Order(StringComparer.Ordinal).SelectMany(LoadFile)];
    }

    public static JsonObject ObjectOf(Field section) =>
        JsonNode.Parse(Json.Object(json => section.WriteMembers(json, [])))!.AsObject();

    /// <summary>Why it cannot run on a rig; null if it can.</summary>
    public string? ReasonToSkip(RigFile rig, bool mayTurnRealWheels)
    {
        if (Steps.Any(step => step.MayMove))
        {
            if (rig.HasRealWheels && !mayTurnRealWheels)
                return "It would turn real wheels, which needs --turn-real-wheels.";
            if (rig.Vehicle.Base is not { Drive: true })
                return "It drives, and the rig has no base with drive set.";
            if (!rig.HasRealWheels && rig.Real.Length > 0)
                return $"The real {rig.Real[0]} would not move with the simulated vehicle.";
        }

        foreach (Step step in Steps)
        {
            if (step.TamperedDevice is not null && !rig.IsSimulated(step.TamperedDevice))
                return $"It needs a simulated {step.TamperedDevice}.";
        }

        return null;
    }

    private static Script[] LoadFile(string path)
    {
        string text = InputFile.ReadText(path);
        string stem = Path.GetFileNameWithoutExtension(path);
        if (JsonInput.Load(path).Optional("cases") is not { } cases)
            return [Read(stem, text, path)];

        List<Script> scripts = [];
        foreach (Field values in cases.Items(MaxItems))
            scripts.Add(Read($"{stem}/{values["name"].Text()}", Substitute(text, values), path));
        return [.. scripts];
    }

    /// <summary>Replaces every <c>"$key"</c> in the file's text, so that messages keep their line numbers.</summary>
    private static string Substitute(string text, Field values)
    {
        foreach ((string key, JsonNode? value) in ObjectOf(values))
            text = text.Replace($"\"${key}\"", value?.ToJsonString() ?? "null", StringComparison.Ordinal);
        return text;
    }

    private static Script Read(string name, string text, string path)
    {
        Field root = JsonInput.Parse(Encoding.UTF8.GetBytes(text), path);
        foreach (Field values in root.Optional("cases")?.Items(MaxItems) ?? [])
            values.AcceptAnyKeys();
        var script = new Script(name, root["title"].Text(), [.. root["steps"].Items(MaxItems).Select(ReadStep)]);
        root.RejectUnknownKeys();
        return script;
    }

    private static Step ReadStep(Field step)
    {
        Field? action = step.Optional("do");
        Field? check = step.Optional("expect");
        if (action is not null && check is null)
            return Actions.Read(action, step);
        if (check is not null && action is null)
            return Checks.Read(check, step);
        throw step.Error("needs either 'do' or 'expect'.");
    }
}
