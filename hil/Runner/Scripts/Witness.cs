using System.Text.Json.Nodes;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Hil;

/// <param name="Time">On the stand's clock.</param>
/// <param name="Position">The simulator's truth; with a real base, the vehicle's own word.</param>
/// <param name="Speed">Likewise.</param>
/// <param name="Believed">Where the vehicle says it is; null if it does not know, or is not heard.</param>
/// <param name="Flags">The mode and the problems' codes.</param>
internal readonly record struct Moment(double Time, Point2 Position, double Speed, Point2? Believed, string[] Flags);

/// <summary>Writes down what really happens on a stand.</summary>
internal sealed class Witness(IStand stand)
{
    private const double UsageEverySeconds = 1;
    private const double StaleSeconds = 1;

    public List<Moment> Moments { get; } = [];

    public List<Usage> Usages { get; } = [];

    /// <summary>Those that are really there, whether or not the vehicle was told.</summary>
    public Threat[] Threats { get; set; } = stand.Rig.Threats;

    public ExposureLedger Ledger { get; } = new(stand.Messages, stand.Rig.Vehicle.Mission.Safety.AllowanceMargin);

    public bool IsMeasuring { get; set; }

    public Moment Newest => Moments[^1];

    public bool HasCollided { get; private set; }

    public static IEnumerable<string> ProblemsOf(JsonNode state) =>
        state["problems"]!.AsArray().Select(problem => $"{problem?["code"]}");

    public IEnumerable<Moment> Since(double time) => Moments.Where(moment => moment.Time >= time);

    public double DrivenSince(double time)
    {
        int first = Math.Max(Moments.FindLastIndex(moment => moment.Time <= time), 0);
        double metres = 0;
        for (int index = first + 1; index < Moments.Count; index++)
            metres += Moments[index - 1].Position.DistanceTo(Moments[index].Position);
        return metres;
    }

    public async Task LookAsync()
    {
        JsonNode? state = FreshState();
        Point2? believed = state?["pose"] is { } pose ? new Point2(pose.Number("x"), pose.Number("y")) : null;
        Truth truth = await TruthAsync(state, believed);
        HasCollided = truth.HasCollided;
        if (Moments.Count > 0)
        {
            ExposureSources sources = stand.Rig.Sources with { Threats = Threats };
            Ledger.Count(TrueExposure.Along(Newest.Position, truth.Position, sources, stand.Rig.Map));
        }

        string[] flags = state is null ? ["(not heard)"] : [$"{state["mode"]}", .. ProblemsOf(state)];
        Moments.Add(new Moment(stand.Now, truth.Position, truth.Speed, believed, flags));

        bool isUsageDue = Newest.Time > Usages.LastOrDefault().Time + UsageEverySeconds;
        if (IsMeasuring && isUsageDue && stand.Daemon.IsRunning)
            Usages.Add(await stand.Daemon.MeasureAsync(Newest.Time));
    }

    private JsonNode? FreshState() =>
        stand.Messages.State is { } state && stand.Now - state.Time < StaleSeconds ? state.Body : null;

    private async Task<Truth> TruthAsync(JsonNode? state, Point2? believed)
    {
        if (!stand.Rig.HasRealWheels)
            return await stand.InWorldAsync(
                (world, _) => new Truth(world.Pose.Position, world.Speed, world.HasCollided)
            );

        // A real vehicle that is not heard from is not known to have stopped.
        Moment last = Moments.LastOrDefault();
        return new Truth(believed ?? last.Position, state?.Number("speed") ?? last.Speed, HasCollided: false);
    }

    private readonly record struct Truth(Point2 Position, double Speed, bool HasCollided);
}
