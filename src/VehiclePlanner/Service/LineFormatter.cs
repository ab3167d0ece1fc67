using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>
/// One line an entry: with the time for a terminal, or with a syslog priority for the journal, which adds its own time.
/// </summary>
internal sealed class LineFormatter() : ConsoleFormatter(nameof(LineFormatter))
{
    private static readonly bool IsForJournal = IsStandardErrorTheJournal();

    public static string Marked(LogLevel level, string text)
    {
        (int priority, string word) = level switch
        {
            >= LogLevel.Error => (3, "error: "),
            LogLevel.Warning => (4, "warning: "),
            _ => (6, ""),
        };
        string mark = IsForJournal ? $"<{priority}>" : word;
        return mark + UserText.Sanitize(text.ReplaceLineEndings(" ").TrimEnd());
    }

    public override void Write<TState>(
        in LogEntry<TState> logEntry,
        IExternalScopeProvider? scopeProvider,
        TextWriter textWriter
    )
    {
        string time = IsForJournal ? "" : $"{DateTime.Now:HH:mm:ss.fff} ";
        string text = logEntry.Formatter(logEntry.State, logEntry.Exception);
        textWriter.WriteLine(time + Marked(logEntry.LogLevel, text));
    }

    /// <summary>
    /// The variable is inherited by programs whose output goes elsewhere, so it must name standard error's own socket.
    /// </summary>
    private static bool IsStandardErrorTheJournal()
    {
        string[]? deviceAndInode = Environment.GetEnvironmentVariable("JOURNAL_STREAM")?.Split(':');
        if (deviceAndInode is not [_, string inode])
            return false;
        return new FileInfo("/proc/self/fd/2").LinkTarget == $"socket:[{inode}]";
    }
}
