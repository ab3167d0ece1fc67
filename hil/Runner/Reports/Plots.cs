using System.Xml.Linq;

namespace VehiclePlanner.Hil;

/// <summary>The panels that show how a scenario went.</summary>
internal static class Plots
{
    private const string Blue = "#2a6fb0";
    private const string Orange = "#e07b39";
    private const string Green = "#22a884";

    public static IEnumerable<XElement> Of(Result result, RigFile rig)
    {
        if (result.Moments.Length > 1)
        {
            yield return Timeline(result);
            yield return Graph.Draw(
                "Speed, and distance from the last reported pose",
                "Time (s)",
                "m/s, and m",
                [
                    new(
                        "speed",
                        [.. result.Moments.Select(moment => (moment.Time - result.Began, moment.Speed))],
                        Blue,
                        Radius: 0,
                        IsJoined: true
                    ),
                    new(
                        "distance",
                        [
                            .. result
                                .Moments.Where(moment => moment.Believed is not null)
                                .Select(moment =>
                                    (
                                        moment.Time - result.Began,
                                        moment.Position.DistanceTo(moment.Believed.GetValueOrDefault())
                                    )
                                ),
                        ],
                        Orange,
                        Radius: 1
                    ),
                ]
            );
            yield return new MapPanel(rig.Map).Draw(
                "The way driven",
                [.. result.Moments.Select(moment => moment.Position)],
                rig.Threats
            );
        }

        if (result.Usages.Length > 1)
        {
            Series Line(string name, Func<Usage, double> amount, string color) =>
                new(
                    name,
                    [.. result.Usages.Select(usage => ((usage.Time - result.Began) / 60, amount(usage)))],
                    color,
                    Radius: 0,
                    IsJoined: true
                );
            yield return Graph.Draw(
                "What the daemon holds",
                "Time (min)",
                "MB, or count",
                [
                    Line("memory", usage => usage.Megabytes, Blue),
                    Line("descriptors", usage => usage.Descriptors, Orange),
                    Line("threads", usage => usage.Threads, Green),
                    new("", [(0, 0), (0, 1.3 * result.Usages.Max(usage => usage.Megabytes))], Blue, Radius: 0),
                ]
            );
        }
    }

    /// <summary>A row for each mode and problem, with a bar for as long as the state showed it.</summary>
    private static XElement Timeline(Result result)
    {
        string[] rows = [.. result.Moments.SelectMany(moment => moment.Flags).Distinct()];
        var time = new Axis([0, result.Seconds], Graph.Left, Graph.Right);
        double height = Math.Min((double)(Graph.Bottom - Graph.Top) / rows.Length, 40);
        string Bars(string flag, double y) =>
            string.Concat(
                result
                    .Moments.Zip(result.Moments.Skip(1))
                    .Where(pair => pair.First.Flags.Contains(flag))
                    .Select(pair =>
                        $"M{time.At(pair.First.Time - result.Began):0} {y:0}H{time.At(pair.Second.Time - result.Began) + 1:0}"
                    )
                    .Distinct()
            );
        return Svg.Element(
            "g",
            $"",
            time.Ticks().Select(tick => Svg.Text(time.At(tick), Graph.Bottom + 17, $"{tick:G8}")),
            Graph.Frame("What the state said", "Time (s)", ""),
            rows.Select(
                (flag, row) =>
                    new[]
                    {
                        Svg.Text(Graph.Left + 6, Graph.Top + height * (row + 0.55), flag, "start"),
                        Svg.Element(
                            "path",
                            $"stroke={ColorOf(flag)}|stroke-width={height / 4:0.#}|d={Bars(flag, Graph.Top + height * (row + 0.8))}"
                        ),
                    }
            )
        );
    }

    private static string ColorOf(string flag) =>
        Enum.TryParse<Mission.Mode>(flag, ignoreCase: true, out _) ? Blue : Orange;
}
