using VehiclePlanner.Maps;

namespace VehiclePlanner.Link;

/// <summary>
/// A password or a token. Its file is read when it is first wanted, so programs can share a configuration
/// without sharing its secrets.
/// </summary>
internal sealed class Secret(Func<string> fetch)
{
    private readonly Lazy<string> text = new(fetch);

    /// <summary>
    /// From the key itself, which a variable may set; else from the key with <c>File</c> added; else from a systemd
    /// credential.
    /// </summary>
    public static Secret? Read(Field? section, string sectionName, string key, string configPath)
    {
        string? given = section?.Optional(key)?.Text();
        Field? file = section?.Optional($"{key}File");
        string? path = file is null
            ? CredentialPath($"{sectionName}.{key}")
            : InputFile.Beside(configPath, file.Text());
        if (given is not null)
            return new Secret(() => given);
        if (path is not null)
            return new Secret(() => ReadSingleLine(path));
        return null;
    }

    /// <summary>Null unless systemd has handed this process a credential of that name.</summary>
    public static string? CredentialPath(string name)
    {
        string? folder = Environment.GetEnvironmentVariable("CREDENTIALS_DIRECTORY");
        if (string.IsNullOrEmpty(folder))
            return null;
        string path = Path.Combine(folder, name);
        return File.Exists(path) ? path : null;
    }

    public string Reveal() => text.Value;

    public override string ToString() => "(secret)";

    private static string ReadSingleLine(string path)
    {
        string[] lines = Array.FindAll(InputFile.ReadText(path).Split('\n'), line => line.Trim() != "");
        if (lines.Length == 1 && lines[0].Length <= DocumentLimits.TextLength)
            return lines[0];
        throw new InputException(
            $"{path}: it must hold the secret alone, on one line of at most {DocumentLimits.TextLength} characters."
        );
    }
}
