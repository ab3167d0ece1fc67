namespace VehiclePlanner.Hil;

/// <summary>The bench's scenario files, for tests that run them on a stand of their own.</summary>
internal static class Scenarios
{
    public static Script[] In(string folder) => Script.Load(Repository.PathOf(folder));

    public static Script Find(string folder, string name) => In(folder).Single(script => script.Name == name);

    /// <summary>A copy of the rig for busy computers, to be changed and written anywhere.</summary>
    public static JsonNode PatientRig()
    {
        JsonNode rig = Repository.ReadJson(Repository.PathOf("hil/rigs/patient.json"));
        rig["vehicle"]["map"]["file"] = Repository.PathOf("config/maps/course.yaml");
        return rig;
    }

    public static void AssertPassed(Result result) => Assert.True(result.Failure is null, Account(result));

    public static string Account(Result result)
    {
        IEnumerable<string> events = result.Events.Select(entry => $"{entry.Time, 7:0.00} s  {entry.Text}");
        return $"{result.Name} {result.Verdict}.\n{string.Join('\n', events)}\n{result.Log}";
    }
}
