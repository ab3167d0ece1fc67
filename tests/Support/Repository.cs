namespace VehiclePlanner.TestSupport;

internal static class Repository
{
    public static string Root { get; } = Find(new(AppContext.BaseDirectory));

    public static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    /// <summary>A file of third-party data. Without that data the test is skipped, or fails under CI.</summary>
    public static string Data(string relative)
    {
        string folder = Path.GetFullPath(
            Environment.GetEnvironmentVariable("PLANNER_TEST_DATA") ?? "../shared/data",
            Root
        );
        string missing = $"There is no real data at {folder}; set PLANNER_TEST_DATA.";
        Assert.True(Directory.Exists(folder) || Environment.GetEnvironmentVariable("CI") != "true", missing);
        Assert.SkipUnless(Directory.Exists(folder), missing);
        return Path.Combine(folder, relative);
    }

    public static JsonNode ReadJson(string path) =>
        JsonNode.Parse(
            File.ReadAllText(path),
            null,
            new() { CommentHandling = System.Text.Json.JsonCommentHandling.Skip }
        );

    /// <summary>The rows under a table's heading.</summary>
    public static string[][] Rows(string path, char separator) =>
        [.. File.ReadLines(path).Skip(1).Select(line => line.Split(separator))];

    private static string Find(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "VehiclePlanner.sln")) ? folder.FullName : Find(folder.Parent);
}
