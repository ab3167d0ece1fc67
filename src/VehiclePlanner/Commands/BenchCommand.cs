using System.CommandLine;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

internal static class BenchCommand
{
    public static Verb Create(Terminal terminal)
    {
        var verb = new Verb(
            "bench",
            "Measure the planner and the control loop on this computer. It needs no files.",
            "bench --requests 10000"
        );
        Func<ParseResult, Field?> requests = verb.Flag(
            "--requests",
            "N",
            "How many requests try the time budget. Default 300."
        );
        Func<ParseResult, Field?> studies = verb.Flag(
            "--studies",
            "DIR",
            "Instead, repeat the paper's studies and draw their figures there."
        );
        Func<ParseResult, bool> isJson = verb.JsonSwitch();
        return verb.DoesAsync(async parsed =>
        {
            int count = requests(parsed)?.Integer(1, 1_000_000) ?? 300;
            CancellationToken stop = terminal.Stop;
            using var folder = new DemoFolder(stationPort: 0);
            if (studies(parsed) is { } directory)
            {
                foreach (
                    string path in Studies.Draw(folder, directory.Text()).TakeWhile(_ => !stop.IsCancellationRequested)
                )
                    terminal.Out.WriteLine(path);
                return ExitCode.Done;
            }

            List<Measurement> rows = [];
            void Take(Measurement row)
            {
                stop.ThrowIfCancellationRequested();
                if (!isJson(parsed) && row.Group != rows.LastOrDefault()?.Group)
                    terminal.Out.WriteLine(row.Group);
                if (!isJson(parsed))
                    terminal.Out.WriteLine(
                        $"  {row.Name, -28}{row.Value, 9:0.00} {row.Unit, -6}{row.Remark}".TrimEnd()
                    );
                rows.Add(row);
            }

            Array.ForEach(await BudgetBench.RunAsync(folder, count, terminal), Take);
            foreach (Measurement row in Offline(folder))
                Take(row);
            if (isJson(parsed))
                WriteJson(terminal, rows);
            return ExitCode.Done;
        });
    }

    private static IEnumerable<Measurement> Offline(DemoFolder folder) =>
        ((string[])["course", "site", "observers"])
            .SelectMany(name => PlannerBench.Methods(name, folder.Load(name)))
            .Concat(PlannerBench.Parts("course", folder.Scenario, repeats: 9))
            .Concat(PlannerBench.Parts("site-large", folder.Load("site-large"), repeats: 3))
            .Concat(PlannerBench.Growth(folder.Scenario))
            .Concat(LoopBench.Run(folder.Scenario));

    private static void WriteJson(Terminal terminal, List<Measurement> rows) =>
        terminal.WriteJson(json => json.Objects("measurements", rows, row =>
            {
                json.WriteString("group", row.Group);
                json.WriteString("name", row.Name);
                json.Number("value", row.Value, 4);
                json.WriteString("unit", row.Unit);
                json.WriteString("remark", row.Remark);
            }));
}
