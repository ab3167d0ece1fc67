using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;

namespace VehiclePlanner;

/// <summary>One line an entry: with the time for a terminal, or with a syslog priority for the journal, which adds its own time.</summary>
internal sealed class LineFormatter(bool forJournal) : ConsoleFormatter(nameof(LineFormatter))
{
    public override void Write<TState>(in LogEntry<TState> logEntry, IExternalScopeProvider? scopeProvider, TextWriter textWriter)
    {
        (int priority, string word) =
            logEntry.LogLevel switch { >= LogLevel.Error => (3, "error: "), LogLevel.Warning => (4, "warning: "), _ => (6, "") };
        string text = logEntry.Formatter(logEntry.State, logEntry.Exception).ReplaceLineEndings(" ").TrimEnd();
        textWriter.WriteLine(forJournal ? $"<{priority}>{text}" : $"{DateTime.Now:HH:mm:ss.fff} {word}{text}");
    }
}
