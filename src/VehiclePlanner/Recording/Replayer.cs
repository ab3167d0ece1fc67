using VehiclePlanner.Maps;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>
/// Runs a recording through the daemon's own drivers and logic, and compares what comes out with what came out then.
/// </summary>
/// <param name="path">Any file of a run, or a folder for its newest run.</param>
/// <param name="warn">Told if the recording is not whole.</param>
internal sealed class Replayer(string path, Action<string> warn)
{
    private RecordingHeader? header;
    private ReplayedVehicle? vehicle;
    private double now;

    /// <summary>Null until the header has been read.</summary>
    public VehicleLoop? Vehicle => vehicle?.Loop;

    public VehicleConfig? Config => header?.Config;

    /// <summary>The version of the program that recorded it.</summary>
    public string? Release => header?.Release;

    /// <summary>False if the run's first files are gone, and with them the state that the rest began in.</summary>
    public bool IsFromTheStart => header?.Part == 1;

    public ReplayComparison Comparison { get; } = new();

    /// <summary>Told of each report as the replay makes it, with the time.</summary>
    public Action<Report, double>? Reported { get; set; }

    /// <summary>Yields after each tick, with its time and the share of the recording that has been read.</summary>
    public IEnumerable<(double Time, double Progress)> Run()
    {
        string[] parts = RecordingFiles.PartsOf(path);
        for (int index = 0; index < parts.Length; index++)
        {
            string part = parts[index];
            using FileStream file = InputFile.Open(part);
            if (!file.CanSeek)
                throw new InputException($"{part}: a recording must be a file, not a pipe.");
            double fileBytes = file.Length;
            foreach (McapMessage message in Mcap.Read(file, part, warn))
            {
                Take(message, part);
                if (message.Topic == RecordingChannel.Tick)
                    yield return (now, (index + file.Position / fileBytes) / parts.Length);
            }
        }

        if (header is null)
            throw new InputException($"{path}: there is nothing in it that the daemon recorded.");
    }

    private void Take(McapMessage message, string fileName)
    {
        if (vehicle is null)
        {
            if (message.Topic == RecordingChannel.Header)
                Begin(RecordingHeader.Read(message.Data, fileName));
            return;
        }

        switch (message.Topic)
        {
            case RecordingChannel.State or RecordingChannel.Path or RecordingChannel.Reply:
                Comparison.MatchLive(message);
                break;
            case RecordingChannel.Tick or RecordingChannel.Stop:
                Comparison.EndTick(now);
                now = message.Time;
                vehicle.Repeat(message, fileName);
                break;
            default:
                vehicle.Repeat(message, fileName);
                break;
        }
    }

    private void Begin(RecordingHeader first)
    {
        header = first;
        vehicle = new ReplayedVehicle(first, NoteReport);
        if (IsFromTheStart)
            return;
        warn(
            "The first files of this run have been deleted, "
                + "so the replay starts cold and will differ from the live run."
        );
        vehicle.JoinMidRun();
    }

    private void NoteReport(Report report)
    {
        if (Decision.Of(report) is { } decision)
            Comparison.AddReplayed(decision);
        Reported?.Invoke(report, now);
    }
}
