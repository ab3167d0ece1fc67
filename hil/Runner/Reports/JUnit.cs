using System.Xml.Linq;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Hil;

internal static class JUnit
{
    public static void Save(string path, IReadOnlyCollection<Result> results) =>
        new XElement(
            "testsuites",
            new XElement(
                "testsuite",
                new XAttribute("name", "bench"),
                new XAttribute("tests", results.Count),
                new XAttribute("failures", results.Count(result => result.Failure is not null)),
                new XAttribute("errors", 0),
                new XAttribute("skipped", results.Count(result => result.Skipped is not null)),
                new XAttribute("time", Math.Round(results.Sum(result => result.Seconds), 3)),
                results.Select(Case)
            )
        ).Save(path);

    /// <summary>XML cannot hold control characters, even escaped.</summary>
    public static string Printable(string text) => string.Join('\n', text.Split('\n').Select(UserText.Harmless));

    private static XElement Case(Result result) =>
        new(
            "testcase",
            new XAttribute("classname", "bench"),
            new XAttribute("name", Printable(result.Name)),
            new XAttribute("time", Math.Round(result.Seconds, 3)),
            result.Failure is { } failure
                ? new XElement(
                    "failure",
                    new XAttribute("type", failure.Check),
                    new XAttribute("message", Printable(failure.Message))
                )
                : null,
            result.Skipped is { } reason ? new XElement("skipped", new XAttribute("message", Printable(reason))) : null,
            new XElement("system-out", Printable(string.Join('\n', result.Events.Select(entry => entry.Text)))),
            new XElement("system-err", Printable(result.Log))
        );
}
