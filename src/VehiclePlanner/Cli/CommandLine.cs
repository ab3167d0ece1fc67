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
        return await program(new Terminal(Console.Out, Console.Error, stop.Token));

        // A command that has something to tidy up gets the first signal. Any other signal ends the process at once.
        void Request(PosixSignalContext signal)
        {
            signal.Cancel = Terminal.IsStopAwaited && !stop.IsCancellationRequested;
            _ = stop.CancelAsync();
        }
    }

    public static Task<int> RunAsync(string[] arguments, Terminal terminal)
    {
        const string summary = "Plans every worthwhile trade between distance and threat exposure for a ground robot.";
        var root = new RootCommand(summary)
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
            ImportCommand.Create(terminal),
            DecodeCommand.Create(terminal),
            SlamCommand.Create(terminal),
            ReplayCommand.Create(terminal),
            BenchCommand.Create(terminal),
        };
        return RunAsync(root, arguments.Length == 0 ? ["--help"] : arguments, terminal);
    }

    public static async Task<int> RunAsync(Command root, string[] arguments, Terminal terminal)
    {
        ParseResult parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        try
        {
            RejectMistakes(parsed);
            return await InvokeAsync(parsed, terminal);
        }
        catch (OperationCanceledException)
        {
            terminal.Error.WriteLine("Interrupted.");
            return ExitCode.Failed;
        }
        catch (InputException error)
        {
            terminal.Fail(error.Message);
            return ExitCode.BadInput;
        }
        catch (OutOfMemoryException)
        {
            terminal.Fail("There is not enough memory. Use a smaller map, or fewer nodes or levels.");
            return ExitCode.Failed;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            terminal.Fail(error.Message);
            return ExitCode.Failed;
        }
    }

    private static async Task<int> InvokeAsync(ParseResult parsed, Terminal terminal)
    {
        var configuration = new InvocationConfiguration
        {
            Output = terminal.Out,
            Error = terminal.Error,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = null,
        };
        int code = await parsed.InvokeAsync(configuration);
        if (parsed.Action is HelpAction)
        {
            string example = parsed.CommandResult.Command is Verb verb ? verb.Example : "vehicle-planner demo";
            terminal.Out.WriteLine($"Example:\n  {example}");
        }

        return code;
    }

    private static void RejectMistakes(ParseResult parsed)
    {
        // The directive is how shell completion asks about a line that is only half typed.
        if (parsed.Action is HelpAction || parsed.Tokens.Any(token => token.Type == TokenType.Directive))
            return;

        Command command = parsed.CommandResult.Command;
        if (FindUnexpectedWord(parsed) is { } word)
            throw new InputException($"{UserText.Quote(word)} is not expected here. {AdviceFor(word, command)}");
        if (parsed.Errors.Count > 0)
            throw new InputException($"{parsed.Errors[0].Message} {SeeHelp(command)}");
    }

    private static string? FindUnexpectedWord(ParseResult parsed)
    {
        // A misspelt flag would otherwise pass for a file name.
        foreach (Token token in parsed.Tokens)
        {
            if (token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal))
                return token.Value;
        }

        return parsed.UnmatchedTokens.ElementAtOrDefault(0);
    }

    private static string AdviceFor(string unexpected, Command command)
    {
        IEnumerable<string> flags = command.Options.Select(option => option.Name);
        IEnumerable<string> subcommands = command.Subcommands.Select(child => child.Name);
        string? nearest = Spelling.Nearest(unexpected, [.. flags, .. subcommands]);
        if (nearest is null || nearest == unexpected)
            return SeeHelp(command);
        return $"Did you mean '{nearest}'?";
    }

    /// <summary>A command's example starts with the program's name and, if it has commands, the command's.</summary>
    private static string SeeHelp(Command command)
    {
        string example = command is Verb verb ? verb.Example : "vehicle-planner";
        IEnumerable<string> names = example.Split(' ').Take(2).TakeWhile(word => word[0] != '-');
        return $"See '{string.Join(' ', names)} --help'.";
    }
}
