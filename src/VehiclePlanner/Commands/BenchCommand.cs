using System.CommandLine;
using System.Text.Json;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

internal static class BenchCommand
{
    private const int DefaultRequests = 300;

    public static Verb Create(Terminal terminal)
    {
        var verb = new Verb(
            "bench",
            "Measure the planner and the control loop on this computer. It needs no files.",
            "bench --requests 10000"
        );
        Func<ParseResult, Field?> scenario = verb.OptionalOperand(
            "SCENARIO",
            "A scenario file, as for plan. Only the planner is then measured, on that scenario."
        );
        Func<ParseResult, Field?> requests = verb.Flag(
            "--requests",
            "N",
            $"How many requests try the time budget. Default {DefaultRequests}."
        );
        Func<ParseResult, Field?> studies = verb.Flag(
            "--studies",
            "DIR",
            "Instead, repeat the paper's studies and draw their figures there."
        );
        Func<ParseResult, bool> isJson = verb.JsonSwitch();
        return verb.DoesAsync(async parsed =>
        {
            if (scenario(parsed) is { } file)
            {
                if ((requests(parsed) ?? studies(parsed)) is { } flag)
                    throw flag.Error("uses the built-in scenarios, so it cannot go with a scenario file.");
                return Report(ScenarioBench.Run(file.Text()), isJson(parsed), terminal);
            }

            int count = requests(parsed)?.Integer(1, 1_000_000) ?? DefaultRequests;
            using var folder = new DemoFolder(stationPort: 0);
            if (studies(parsed) is { } directory)
            {
                DrawStudies(folder, directory.Text(), terminal);
                return ExitCode.Done;
            }

            Measurement[] online = await BudgetBench.RunAsync(folder, count, terminal);
            return Report(online.Concat(MeasureOffline(folder)), isJson(parsed), terminal);
        });
    }

    private static int Report(IEnumerable<Measurement> measurements, bool isJson, Terminal terminal)
    {
        List<Measurement> rows = [];
        foreach (Measurement row in measurements)
        {
            terminal.Stop.ThrowIfCancellationRequested();
            if (!isJson)
                PrintRow(terminal, row, rows.LastOrDefault());
            rows.Add(row);
        }

        if (isJson)
            terminal.WriteJson(json => json.Objects("measurements", rows, row => WriteRow(json, row)));
        return ExitCode.Done;
    }

    private static void DrawStudies(DemoFolder folder, string directory, Terminal terminal)
    {
        foreach (string path in Studies.Draw(folder, directory))
        {
            if (terminal.Stop.IsCancellationRequested)
                return;
            terminal.Out.WriteLine(path);
        }
    }

    /// <summary>Lazy, so that each row is printed as soon as it is measured.</summary>
    private static IEnumerable<Measurement> MeasureOffline(DemoFolder folder)
    {
        IEnumerable<Measurement>[] groups =
        [
            PlannerBench.Methods("course", folder.Load("course")),
            PlannerBench.Methods("site", folder.Load("site")),
            PlannerBench.Methods("observers", folder.Load("observers")),
            PlannerBench.Parts("course", folder.Scenario, repeats: 9),
            PlannerBench.Parts("site-large", folder.Load("site-large"), repeats: 3),
            ReplanBench.Run("course", folder.Scenario),
            PlannerBench.Growth(folder.Scenario),
            LoopBench.Run(folder.Scenario),
            ControlStepBench.Run(folder.Scenario),
        ];
        return groups.SelectMany(rows => rows);
    }

    private static void PrintRow(Terminal terminal, Measurement row, Measurement? previous)
    {
        if (row.Group != previous?.Group)
            terminal.Out.WriteLine(row.Group);
        terminal.Out.WriteLine($"  {row.Name, -28}{row.Value, 9:0.00} {row.Unit, -6}{row.Remark}".TrimEnd());
    }

    private static void WriteRow(Utf8JsonWriter json, Measurement row)
    {
        json.WriteString("group", row.Group);
        json.WriteString("name", row.Name);
        json.Number("value", row.Value, 4);
        json.WriteString("unit", row.Unit);
        json.WriteString("remark", row.Remark);
    }
}
