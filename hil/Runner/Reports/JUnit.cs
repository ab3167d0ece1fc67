using System.Xml.Linq;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Hil;

/// <summary>The report for a CI server.</summary>
internal static class JUnit
{
    public static void Save(string path, IReadOnlyCollection<Result> results)
    {
        var suite = new XElement(
            "testsuite",
            new XAttribute("name", "bench"),
            new XAttribute("tests", results.Count),
            new XAttribute("failures", results.Count(result => result.Failure is not null)),
            new XAttribute("errors", 0),
            new XAttribute("skipped", results.Count(result => result.Skipped is not null)),
            new XAttribute("time", Math.Round(results.Sum(result => result.Seconds), 3)),
            results.Select(Case)
        );
        new XElement("testsuites", suite).Save(path);
    }

    /// <summary>XML cannot hold control characters, even escaped.</summary>
    public static string Printable(string text) => string.Join('\n', text.Split('\n').Select(UserText.Sanitize));

    private static XElement Case(Result result)
    {
        var element = new XElement(
            "testcase",
            new XAttribute("classname", "bench"),
            new XAttribute("name", Printable(result.Name)),
            new XAttribute("time", Math.Round(result.Seconds, 3))
        );
        if (result.Failure is { } failure)
            element.Add(new XElement("failure", new XAttribute("type", failure.Check), Message(failure.Message)));
        if (result.Skipped is { } reason)
            element.Add(new XElement("skipped", Message(reason)));
        string events = string.Join('\n', result.Events.Select(entry => entry.Text));
        element.Add(new XElement("system-out", Printable(events)));
        element.Add(new XElement("system-err", Printable(result.Log)));
        return element;
    }

    private static XAttribute Message(string text) => new("message", Printable(text));
}
