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
internal sealed class Witness(TestStand stand)
{
    private const double UsageEverySeconds = 1;
    private const double StaleSeconds = 1;

    private ExposureField? field;
    private double spent;
    private double allowance = double.PositiveInfinity;

    public List<Moment> Moments { get; } = [];

    public List<Usage> Usages { get; } = [];

    public bool IsMeasuring { get; set; }

    public Moment Newest => Moments[^1];

    public bool HasCollided { get; private set; }

    /// <summary>Null while the true exposure of the present mission is within its allowance.</summary>
    public string? Overspending =>
        spent > allowance ? $"The true exposure is {spent:G4}, and {allowance:G4} was allowed." : null;

    public static IEnumerable<string> ProblemsOf(JsonNode state) =>
        state["problems"]!.AsArray().Select(problem => $"{problem?["code"]}");

    public void Expose(Threat[] threats) =>
        (field = new(stand.Rig.Map, threats)).Prepare(new Deadline(TimeProvider.System).Start());

    public IEnumerable<Moment> Since(double time) => Moments.Where(moment => moment.Time >= time);

    public double DrivenSince(double time)
    {
        Moment[] way = [.. Moments.Skip(Math.Max(Moments.FindLastIndex(moment => moment.Time <= time), 0))];
        return way.Zip(way.Skip(1), (from, to) => from.Position.DistanceTo(to.Position)).Sum();
    }

    public async Task LookAsync()
    {
        JsonNode? state =
            stand.Operator.State is { } heard && stand.Clock.Now() - heard.Time < StaleSeconds ? heard.Body : null;
        Point2? believed = state?["pose"] is { } pose ? new(pose.Number("x"), pose.Number("y")) : null;
        Moment last = Moments.LastOrDefault();

        // A real vehicle that is not heard from is not known to have stopped.
        (Point2 position, double speed, HasCollided) = stand.Rig.HasRealWheels
            ? (believed ?? last.Position, state?.Number("speed") ?? last.Speed, false)
            : await stand.InWorldAsync((world, _) => (world.Pose.Position, world.Speed, world.HasCollided));
        if (state is not null)
            allowance = state["progress"] is { } progress ? progress.Number("allowance") : double.PositiveInfinity;
        spent =
            double.IsFinite(allowance) && Moments.Count > 0 ? spent + (field?.Along(last.Position, position) ?? 0) : 0;
        Moments.Add(
            new(
                stand.Clock.Now(),
                position,
                speed,
                believed,
                state is null ? ["(not heard)"] : [$"{state["mode"]}", .. ProblemsOf(state)]
            )
        );
        if (IsMeasuring && stand.Daemon.IsRunning && Newest.Time > Usages.LastOrDefault().Time + UsageEverySeconds)
            Usages.Add(await stand.Daemon.MeasureAsync(Newest.Time));
    }
}
