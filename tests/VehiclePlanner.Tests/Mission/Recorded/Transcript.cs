using System.Globalization;
using System.Security.Cryptography;
using System.Text.RegularExpressions;

namespace VehiclePlanner.Tests;

/// <summary>
/// All that a run publishes and sends to the wheels, as text. Each reply, front, path and change of mode is a line, so
/// that a difference can be read. A digest stands for the whole of each message, and of the states and wheel commands.
/// </summary>
internal sealed partial class Transcript
{
    private const double DigestEverySeconds = 4;

    private readonly SimulatedRun run;
    private readonly StringBuilder lines = new();
    private readonly StringBuilder states = new();
    private readonly StringBuilder wheels = new();
    private int reportsRead;
    private double nextDigestAt = DigestEverySeconds;
    private string lastState;

    public Transcript(SimulatedRun run)
    {
        this.run = run;
        run.Driven = twist => wheels.Append(CultureInfo.InvariantCulture, $"{run.Now} {twist.Speed} {twist.TurnRate};");
        run.Ticked += Update;
    }

    public string Finish()
    {
        Update();
        WriteDigests();
        return lines.ToString();
    }

    /// <summary>Numbers count to six decimals, since the last bits of a sine differ between processors.</summary>
    private static string Digest(string text)
    {
        string rounded = LongNumber().Replace(text, number => Round(number.Value));
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(rounded)))[..8];
    }

    private static string Round(string number)
    {
        // Adding zero turns a negative zero into a plain one.
        double value = Math.Round(double.Parse(number, CultureInfo.InvariantCulture), 6) + 0.0;
        return value.ToString("0.######", CultureInfo.InvariantCulture);
    }

    private static string Without(string key, byte[] payload)
    {
        JsonObject message = JsonNode.Parse(payload).AsObject();
        message.Remove(key);
        return message.ToJsonString();
    }

    [GeneratedRegex(@"-?\d+(\.\d+)?E-\d+|-?\d+\.\d{7,}|-0(?![.\d])")]
    private static partial Regex LongNumber();

    /// <summary>A device's messages name its port, which is in a new folder on each run.</summary>
    [GeneratedRegex(@"/[^""]*/ports/")]
    private static partial Regex PortFolder();

    private void Update()
    {
        for (; reportsRead < run.Reports.Count; reportsRead++)
            Note(run.Reports[reportsRead]);
        if (run.Now < nextDigestAt)
            return;
        nextDigestAt += DigestEverySeconds;
        WriteDigests();
    }

    private void Note(Report report)
    {
        switch (report)
        {
            case StateReport state:
                NoteState(state);
                break;
            case Reply reply:
                string outcome = reply.Refusal?.Reason.ToString() ?? "accepted";
                Write($"reply {reply.Id} {outcome} #{Digest(Encoding.UTF8.GetString(ReportWriter.Reply(reply)))}");
                break;
            case FrontReport front:
                string json = Without("timings", ReportWriter.Front(front, () => 0));
                JsonNode message = JsonNode.Parse(json);
                int options = message["options"].AsArray().Count;
                Write($"front {message["planId"] ?? "-"} {message["status"]}, {options} options #{Digest(json)}");
                break;
            case PathReport path:
                string lease = path.Active ? "active" : "not active";
                Write($"path {path.Revision} {lease} #{Digest(Encoding.UTF8.GetString(ReportWriter.Path(path)))}");
                break;
            case ThreatSet threats:
                Write($"threats {threats.Revision}, {threats.Threats.Length} in force");
                break;
            case InfoReport info:
                Write($"map in use {info.Map?.Grid.Id ?? "none"}");
                break;
            case GeoMap:
                Write("map to load");
                break;
            case MapView:
                Write("map so far");
                break;
        }
    }

    private void NoteState(StateReport state)
    {
        // The phase is checked against the manual's table of states instead.
        string json = Without("phase", StateWriter.Write(state));
        states.Append(PortFolder().Replace(json, "ports/"));
        string summary = $"state {state.Mode} {string.Join(' ', state.Problems.Select(problem => problem.Code))}";
        if (summary != lastState)
            Write(summary.TrimEnd());
        lastState = summary;
    }

    private void WriteDigests()
    {
        Write($"states #{Digest(states.ToString())}, wheels #{Digest(wheels.ToString())}");
        states.Clear();
        wheels.Clear();
    }

    private void Write(string line) => lines.Append(CultureInfo.InvariantCulture, $"{run.Now:0.00} {line}\n");
}
