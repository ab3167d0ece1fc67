using System.CommandLine;
using System.CommandLine.Help;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Hil;

/// <summary>The command behind hil/run.sh.</summary>
internal sealed class BenchProgram
{
    private const string Purpose = "Run scenarios against the published daemon, and write junit.xml and report.html.";

    private readonly Terminal terminal;
    private readonly Verb verb = new("run.sh", Purpose, "") { Example = "hil/run.sh --only lidar" };
    private readonly Func<ParseResult, Field?> rigFlag;
    private readonly Func<ParseResult, Field[]> scenariosFlag;
    private readonly Func<ParseResult, Field?> onlyFlag;
    private readonly Func<ParseResult, Field?> outFlag;
    private readonly Func<ParseResult, Field?> soakFlag;
    private readonly Func<ParseResult, bool> turnRealWheelsFlag;

    private BenchProgram(Terminal terminal)
    {
        this.terminal = terminal;
        verb.Add(new HelpOption());
        rigFlag = verb.Flag("--rig", "FILE", "What is on the bench. Default hil/rigs/simulated.json.");
        scenariosFlag = verb.RepeatedFlag(
            "--scenarios",
            "PATH",
            "A scenario file, or a folder of them. Default hil/scenarios."
        );
        onlyFlag = verb.Flag("--only", "TEXT", "Only the cases whose names hold this.");
        outFlag = verb.Flag("--out", "DIR", "Where the reports go. Default artifacts/bench.");
        soakFlag = verb.Flag(
            "--soak",
            "MINUTES",
            "Run them in turn on one daemon for this long, and watch it for leaks."
        );
        turnRealWheelsFlag = verb.Switch(
            "--turn-real-wheels",
            "Let a real base be driven. Have a person at the e-stop."
        );
    }

    private static Task<int> Main(string[] arguments) =>
        CommandLine.RunProgramAsync(terminal =>
        {
            var program = new BenchProgram(terminal);
            return CommandLine.RunAsync(program.verb.DoesAsync(program.RunAsync), arguments, terminal);
        });

    private static string InCheckout(string path) => Path.Combine(Child.Checkout, path);

    private async Task<int> RunAsync(ParseResult parsed)
    {
        var rig = new RigFile(rigFlag(parsed)?.Text() ?? InCheckout("hil/rigs/simulated.json"));
        Script[] scripts = LoadScripts(parsed);
        string folder = outFlag(parsed)?.Text() ?? InCheckout("artifacts/bench");
        UserFile.RequireFolder(folder);
        var campaign = new Campaign(rig, turnRealWheelsFlag(parsed), terminal);
        try
        {
            if (soakFlag(parsed) is { } minutes)
                await campaign.SoakAsync(scripts, minutes.Number(0.1, 10_000));
            else
                await campaign.RunEachAsync(scripts);
        }
        finally
        {
            // Also after Ctrl+C, for the scenarios that have ended.
            string page = Path.Combine(folder, "report.html");
            JUnit.Save(Path.Combine(folder, "junit.xml"), campaign.Results);
            Page.Save(page, campaign.Results, rig);
            terminal.Out.WriteLine($"{Result.Tally(campaign.Results)}. See {page}");
        }

        bool hasAnyRun = campaign.Results.Exists(result => result.Skipped is null);
        return hasAnyRun && !campaign.HasFailed ? ExitCode.Done : ExitCode.Failed;
    }

    private Script[] LoadScripts(ParseResult parsed)
    {
        string[] paths = [.. scenariosFlag(parsed).Select(path => path.Text())];
        if (paths.Length == 0)
            paths = [InCheckout("hil/scenarios")];
        Field? only = onlyFlag(parsed);
        bool IsWanted(Script script) => script.Name.Contains(only?.Text() ?? "", StringComparison.OrdinalIgnoreCase);

        Script[] scripts = [.. paths.SelectMany(Script.Load).Where(IsWanted)];
        if (scripts.Length > 0)
            return scripts;
        if (only is not null)
            throw only.Error("matches no scenario.");
        throw new InputException($"{paths[0]}: there is no scenario in it.");
    }
}
