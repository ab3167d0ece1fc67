using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Logging;
using VehiclePlanner.Core;

namespace VehiclePlanner;

/// <summary>A command's surroundings. Results go to <see cref="Out"/>, and all else to <see cref="Error"/>.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error, CancellationToken stop)
{
    /// <summary>Whether a command has asked for <see cref="Stop"/>, and so will end by itself on a signal.</summary>
    public static bool IsStopAwaited { get; private set; }

    public TextWriter Out => output;

    public TextWriter Error => error;

    /// <summary>Ctrl+C or SIGTERM. Asking for it is a promise to end soon after.</summary>
    public CancellationToken Stop
    {
        get
        {
            IsStopAwaited = true;
            return stop;
        }
    }

    public void Warn(string message) => error.WriteLine(LineFormatter.Marked(LogLevel.Warning, message));

    public void Fail(string message) => error.WriteLine(LineFormatter.Marked(LogLevel.Error, message));

    public void WriteJson(Action<Utf8JsonWriter> members) =>
        output.WriteLine(Encoding.UTF8.GetString(Json.Object(members)));
}
