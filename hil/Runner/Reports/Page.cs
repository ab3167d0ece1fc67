using System.Net;
using System.Xml.Linq;

namespace VehiclePlanner.Hil;

/// <summary>The report for people: one HTML file that needs nothing else.</summary>
internal static class Page
{
    private const string Style = """
        body { font: 15px/1.4 system-ui, sans-serif; color: #14213d; max-width: 1400px;
               margin: 2em auto; padding: 0 1em }
        td { padding: .1em 1em .1em 0; vertical-align: top } svg[viewBox] { max-width: 100%; height: auto }
        pre { white-space: pre-wrap; background: #f3f5f9; padding: .7em }
        h2 { border-top: 1px solid #ccd3df; padding-top: 1em }
        .passed { color: #13795b } .failed { color: #c1121f; font-weight: bold } .skipped { color: #667 }
        """;

    private const string RealWheelsCaveat =
        "Position and speed are the vehicle's own word, and a collision would not be seen.";

    public static void Save(string path, IReadOnlyCollection<Result> results, RigFile rig)
    {
        var failuresFirst = results.Index().OrderBy(row => row.Item.Failure is null);
        var thoseRun = results.Index().Where(row => row.Item.Skipped is null);
        string rows = string.Concat(failuresFirst.Select(row => Row(row.Index, row.Item)));
        string sections = string.Concat(thoseRun.Select(row => Section(row.Index, row.Item, rig)));
        string caveat = rig.HasRealWheels ? RealWheelsCaveat : "";
        string page = $"""
            <!doctype html>
            <html lang="en"><meta charset="utf-8"><title>Bench report</title><style>{Style}</style>
            <h1>Bench: {Result.Tally(results)}</h1>
            <p>{DateTime.Now:yyyy-MM-dd HH:mm}, on the rig {Text(Path.GetFileName(rig.FilePath))}.
            Real devices: {Text(string.Join(", ", rig.Real.DefaultIfEmpty("none")))}.
            {caveat}</p>
            <table>{rows}</table>
            {sections}
            </html>
            """;
        File.WriteAllText(path, page);
    }

    private static string Text(string text) => WebUtility.HtmlEncode(JUnit.Printable(text));

    private static string Row(int index, Result result) =>
        $"""
            <tr><td class="{result.Verdict}">{result.Verdict}<td><a href="#s{index}">{Text(result.Name)}</a>
            <td>{Text(result.Title)}<td>{Text(result.Remark)}
            """;

    private static string Section(int index, Result result, RigFile rig)
    {
        string EventRow(RunEvent entry) => $"<tr><td>{entry.Time - result.Began:0.0} s<td>{Text(entry.Text)}";

        XElement[] panels = [.. Plots.Of(result, rig)];
        string plots = panels.Length > 0 ? Svg.SideBySide(panels) : "";
        return $"""
            <h2 id="s{index}">{Text(result.Name)}: <span class="{result.Verdict}">{result.Verdict}</span></h2>
            <p>{Text(result.Title)}</p>
            {plots}
            <table>{string.Concat(result.Events.Select(EventRow))}</table>
            <details><summary>The daemon's log</summary><pre>{Text(result.Log)}</pre></details>
            """;
    }
}
