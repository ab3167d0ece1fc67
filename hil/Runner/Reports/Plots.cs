using System.Xml.Linq;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Hil;

/// <summary>The panels that show how a scenario went.</summary>
internal static class Plots
{
    private const string Blue = "#2a6fb0";
    private const string Orange = "#e07b39";
    private const string Green = "#22a884";
    private const double MaxRowPixels = 40;

    public static IEnumerable<XElement> Of(Result result, RigFile rig)
    {
        if (result.Moments.Length > 1)
        {
            yield return Timeline(result);
            yield return SpeedAndError(result);
            Point2[] track = [.. result.Moments.Select(moment => moment.Position)];
            yield return new MapPanel(rig.Map).Draw("The way driven", track, rig.Threats);
        }

        if (result.Usages.Length > 1)
            yield return Resources(result);
    }

    private static XElement SpeedAndError(Result result)
    {
        List<(double X, double Y)> speeds = [];
        List<(double X, double Y)> errors = [];
        foreach (Moment moment in result.Moments)
        {
            double seconds = moment.Time - result.Began;
            speeds.Add((seconds, moment.Speed));
            if (moment.Believed is { } believed)
                errors.Add((seconds, moment.Position.DistanceTo(believed)));
        }

        var speed = new Series("speed", [.. speeds], Blue, Radius: 0, IsJoined: true);
        var error = new Series("distance", [.. errors], Orange, Radius: 1);
        return Graph.Draw("Speed, and distance from the last reported pose", "Time (s)", "m/s, and m", [speed, error]);
    }

    private static XElement Resources(Result result)
    {
        double MinuteOf(Usage usage) => (usage.Time - result.Began) / 60;
        Series Line(string name, Func<Usage, double> amount, string color) =>
            new(
                name,
                [.. result.Usages.Select(usage => (MinuteOf(usage), amount(usage)))],
                color,
                Radius: 0,
                IsJoined: true
            );

        // Two unseen points stretch the axis from zero to above the highest line.
        double top = 1.3 * result.Usages.Max(usage => usage.Megabytes);
        Series[] lines =
        [
            Line("memory", usage => usage.Megabytes, Blue),
            Line("descriptors", usage => usage.Descriptors, Orange),
            Line("threads", usage => usage.Threads, Green),
            new Series("", [(0, 0), (0, top)], Blue, Radius: 0),
        ];
        return Graph.Draw("What the daemon holds", "Time (min)", "MB, or count", lines);
    }

    /// <summary>A row for each mode and problem, with a bar for as long as the state showed it.</summary>
    private static XElement Timeline(Result result)
    {
        string[] flags = [.. result.Moments.SelectMany(moment => moment.Flags).Distinct()];
        var time = new Axis([0, result.Seconds], Graph.Left, Graph.Right);
        double rowHeight = Math.Min((double)(Graph.Bottom - Graph.Top) / flags.Length, MaxRowPixels);
        XElement[] Row(string flag, int row)
        {
            XElement label = Svg.Text(Graph.Left + 6, Graph.Top + rowHeight * (row + 0.55), flag, "start");
            string bars = Bars(result, flag, time, y: Graph.Top + rowHeight * (row + 0.8));
            return [label, Svg.Element("path", $"stroke={ColorOf(flag)}|stroke-width={rowHeight / 4:0.#}|d={bars}")];
        }

        var ticks = time.Ticks().Select(tick => Svg.Text(time.At(tick), Graph.Bottom + 17, $"{tick:G8}"));
        return Svg.Element("g", $"", ticks, Graph.Frame("What the state said", "Time (s)", ""), flags.Select(Row));
    }

    /// <summary>An SVG path with a stroke from each moment that has the flag to the next.</summary>
    private static string Bars(Result result, string flag, Axis time, double y)
    {
        List<string> strokes = [];
        for (int index = 0; index + 1 < result.Moments.Length; index++)
        {
            if (!result.Moments[index].Flags.Contains(flag))
                continue;
            double left = time.At(result.Moments[index].Time - result.Began);
            double right = time.At(result.Moments[index + 1].Time - result.Began) + 1;
            strokes.Add($"M{left:0} {y:0}H{right:0}");
        }

        return string.Concat(strokes.Distinct());
    }

    private static string ColorOf(string flag) =>
        Enum.TryParse<Mission.Mode>(flag, ignoreCase: true, out _) ? Blue : Orange;
}
