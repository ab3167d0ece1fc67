using System.CommandLine;
using System.CommandLine.Help;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Hil;

internal static class BenchProgram
{
    private static Task<int> Main(string[] arguments) =>
        CommandLine.RunProgramAsync(terminal => CommandLine.RunAsync(Create(terminal), arguments, terminal));

    private static Verb Create(Terminal terminal)
    {
        const string purpose = "Run scenarios against the published daemon, and write junit.xml and report.html.";
        var verb = new Verb("run.sh", purpose, "") { Example = "hil/run.sh --only lidar" };
        verb.Add(new HelpOption());
        Func<ParseResult, Field?> rigPath = verb.Flag(
            "--rig",
            "FILE",
            "What is on the bench. Default hil/rigs/simulated.json."
        );
        Func<ParseResult, Field[]> paths = verb.RepeatedFlag(
            "--scenarios",
            "PATH",
            "A scenario file, or a folder of them. Default hil/scenarios."
        );
        Func<ParseResult, Field?> only = verb.Flag("--only", "TEXT", "Only the cases whose names hold this.");
        Func<ParseResult, Field?> output = verb.Flag("--out", "DIR", "Where the reports go. Default artifacts/bench.");
        Func<ParseResult, Field?> soak = verb.Flag(
            "--soak",
            "MINUTES",
            "Run them in turn on one daemon for this long, and watch it for leaks."
        );
        Func<ParseResult, bool> turnsWheels = verb.Switch(
            "--turn-real-wheels",
            "Let a real base be driven. Have a person at the e-stop."
        );
        return verb.DoesAsync(async parsed =>
        {
            var rig = new RigFile(rigPath(parsed)?.Text() ?? Path.Combine(Child.Checkout, "hil/rigs/simulated.json"));
            Script[] scripts = Load(
                [
                    .. paths(parsed)
                        .Select(path => path.Text())
                        .DefaultIfEmpty(Path.Combine(Child.Checkout, "hil/scenarios")),
                ],
                only(parsed)
            );
            string folder = output(parsed)?.Text() ?? Path.Combine(Child.Checkout, "artifacts/bench");
            UserFile.RequireFolder(folder);
            var campaign = new Campaign(rig, turnsWheels(parsed), terminal);
            try
            {
                await (
                    soak(parsed) is { } minutes
                        ? campaign.SoakAsync(scripts, minutes.Number(0.1, 10_000))
                        : campaign.RunEachAsync(scripts)
                );
            }
            finally
            {
                JUnit.Save(Path.Combine(folder, "junit.xml"), campaign.Results);
                Page.Save(Path.Combine(folder, "report.html"), campaign.Results, rig);
                terminal.Out.WriteLine($"{Result.Tally(campaign.Results)}. See {Path.Combine(folder, "report.html")}");
            }

            return
                campaign.Results.Exists(result => result.Skipped is null)
                && campaign.Results.TrueForAll(result => result.Failure is null)
                ? ExitCode.Done
                : ExitCode.Failed;
        });
    }

    private static Script[] Load(string[] paths, Field? only)
    {
        Script[] scripts =
        [
            .. paths
                .SelectMany(path =>
                    Directory.Exists(path)
                        ? Directory.GetFiles(path, "*.json").Order(StringComparer.Ordinal).ToArray()
                        : [path]
                )
                .SelectMany(Script.Load)
                .Where(script => script.Name.Contains(only?.Text() ?? "", StringComparison.OrdinalIgnoreCase)),
        ];
        return scripts.Length > 0
            ? scripts
            : throw only?.Error("matches no scenario.") ?? new($"{paths[0]}: there is no scenario in it.");
    }
}
