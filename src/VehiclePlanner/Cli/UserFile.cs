using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>Output files that the user named. A path that cannot be written is a bad argument.</summary>
internal static class UserFile
{
    public static StreamWriter Create(string path)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)) ?? "/");
            return new StreamWriter(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path} cannot be written: {error.Message}");
        }
    }

    /// <summary>Makes sure of a folder before long work whose results go there.</summary>
    public static void RequireFolder(string folder)
    {
        string trial = Path.Combine(folder, $".{Guid.NewGuid():N}");
        Create(trial).Dispose();
        File.Delete(trial);
    }

    public static void WriteText(string path, Action<TextWriter> write)
    {
        using StreamWriter file = Create(path);
        write(file);
    }
}
