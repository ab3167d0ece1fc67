using VehiclePlanner.Maps;

namespace VehiclePlanner.Link;

/// <summary>
/// A password or a token. Its file is read when it is first wanted, so programs can share a configuration without sharing its secrets.
/// </summary>
internal sealed class Secret(Func<string> fetch)
{
    private readonly Lazy<string> text = new(fetch);

    /// <summary>From the key itself, which a variable may set; else from the key with <c>File</c> added; else from a systemd credential.</summary>
    public static Secret? Read(Field? section, string sectionName, string key, string configPath)
    {
        (string? given, Field? file) = (section?.Optional(key)?.Text(), section?.Optional($"{key}File"));
        string? path = file is null
            ? CredentialPath($"{sectionName}.{key}")
            : InputFile.Beside(configPath, file.Text());
        return given is not null ? new(() => given)
            : path is not null ? new(() => OnlyLineOf(path))
            : null;
    }

    /// <summary>Null unless systemd has handed this process a credential of that name.</summary>
    public static string? CredentialPath(string name) =>
        Environment.GetEnvironmentVariable("CREDENTIALS_DIRECTORY") is { Length: > 0 } folder
        && File.Exists(Path.Combine(folder, name))
            ? Path.Combine(folder, name)
            : null;

    public string Reveal() => text.Value;

    public override string ToString() => "(secret)";

    private static string OnlyLineOf(string path) =>
        Array.FindAll(InputFile.ReadText(path).Split('\n'), line => line.Trim() != "") switch
        {
            [{ Length: <= DocumentLimits.TextLength } line] => line,
            _ => throw new InputException(
                $"{path}: it must hold the secret alone, on one line of at most {DocumentLimits.TextLength} characters."
            ),
        };
}
