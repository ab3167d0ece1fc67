using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using System.Reflection;
using System.Runtime.InteropServices;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>Finds the command, runs it, and turns whatever goes wrong into a message and an exit code.</summary>
internal static class CommandLine
{
    public static string Version { get; } =
        typeof(CommandLine).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion
        ?? "";

    /// <summary>Gives a program the real console, and the signals to stop.</summary>
    public static async Task<int> RunProgramAsync(Func<Terminal, Task<int>> program)
    {
        using var stop = new CancellationTokenSource();
        using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Request);
        using PosixSignalRegistration terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Request);
        return await program(new(Console.Out, Console.Error, stop.Token));

        // A command that has something to tidy up gets the first signal. Any other signal ends the process at once.
        void Request(PosixSignalContext signal)
        {
            signal.Cancel = Terminal.IsStopAwaited && !stop.IsCancellationRequested;
            _ = stop.CancelAsync();
        }
    }

    public static Task<int> RunAsync(string[] arguments, Terminal terminal)
    {
        RootCommand root = new("Plans every worthwhile trade between distance and threat exposure for a ground robot.")
        {
            DemoCommand.Create(terminal),
            RunCommand.Create(terminal),
            CheckCommand.Create(terminal),
            StationCommand.Create(terminal),
            SendCommand.Create(terminal),
            WatchCommand.Create(terminal),
            SimCommand.Create(terminal),
            PlanCommand.Create(terminal),
            FrontCommand.Create(terminal),
            MapCommand.Create(terminal),
            DecodeCommand.Create(terminal),
            SlamCommand.Create(terminal),
            ReplayCommand.Create(terminal),
            BenchCommand.Create(terminal),
        };
        return RunAsync(root, arguments.Length == 0 ? ["--help"] : arguments, terminal);
    }

    public static async Task<int> RunAsync(Command root, string[] arguments, Terminal terminal)
    {
        ParseResult parsed = root.Parse(arguments, new() { ResponseFileTokenReplacer = null });
        try
        {
            RejectMistakes(parsed);
            int code = await parsed.InvokeAsync(
                new()
                {
                    Output = terminal.Out,
                    Error = terminal.Error,
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = null,
                }
            );
            if (parsed.Action is HelpAction)
                terminal.Out.WriteLine(
                    $"Example:\n  {(parsed.CommandResult.Command as Verb)?.Example ?? "vehicle-planner demo"}"
                );
            return code;
        }
        catch (OperationCanceledException)
        {
            terminal.Error.WriteLine("Interrupted.");
            return ExitCode.Failed;
        }
        catch (Exception error)
            when (error is InputException or IOException or UnauthorizedAccessException or OutOfMemoryException)
        {
            terminal.Fail(
                error is OutOfMemoryException
                    ? "There is not enough memory. Use a smaller map, or fewer nodes or levels."
                    : error.Message
            );
            return error is InputException ? ExitCode.BadInput : ExitCode.Failed;
        }
    }

    private static void RejectMistakes(ParseResult parsed)
    {
        // The directive is how shell completion asks about a line that is only half typed.
        if (parsed.Action is HelpAction || parsed.Tokens.Any(token => token.Type == TokenType.Directive))
            return;
        Command command = parsed.CommandResult.Command;
        string[] example = ((command as Verb)?.Example ?? "vehicle-planner").Split(' ');
        string help = $"See '{string.Join(' ', example.Take(2).TakeWhile(word => word[0] != '-'))} --help'.";

        // A misspelt flag would otherwise pass for a file name.
        string? stray = parsed
            .Tokens.Where(token => token.Type == TokenType.Argument)
            .Select(token => token.Value)
            .FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal))
            ?? parsed.UnmatchedTokens.ElementAtOrDefault(0);
        if (stray is not null)
        {
            string? nearest = Spelling.Nearest(
                stray,
                [.. command.Options.Select(option => option.Name), .. command.Subcommands.Select(child => child.Name)]
            );
            throw new InputException(
                $"{UserText.Quote(stray)} is not expected here. {(nearest is null || nearest == stray ? help : $"Did you mean '{nearest}'?")}"
            );
        }

        if (parsed.Errors.Count > 0)
            throw new InputException($"{parsed.Errors[0].Message} {help}");
    }
}
