using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// A vehicle with a body can pass a wall more closely than it can turn beside it, but only slowly. So polishing makes
/// the ground between those two clearances dearer, which bends a route wide where there is room.
/// </summary>
/// <param name="Least">The clearance that every route keeps, in metres.</param>
/// <param name="Wanted">The clearance beyond which there is no surcharge.</param>
/// <param name="Surcharge">At the least clearance, as a share of what a metre costs there. Zero for none.</param>
internal readonly record struct Berth(double Least, double Wanted, double Surcharge)
{
    /// <summary>With this, a route round a corner keeps about nine tenths of the extra room.</summary>
    private const double FullSurcharge = 2;

    /// <summary>The surcharge reaches this far past the room for a turn, since it weakens as it gets there.</summary>
    private const double OvershootMetres = 0.05;

    private const double Narrowing = 0.5;
    private const double MinSurcharge = 0.1;

    /// <summary>The room that a route aims to have.</summary>
    public double Room => Surcharge > 0 ? Wanted : Least;

    /// <summary>The distance over which the surcharge changes noticeably.</summary>
    public double Grain => (Wanted - Least) / 3;

    public static Berth For(PlannerSettings settings) =>
        settings.Body is null
            ? new(settings.Radius, settings.Radius, Surcharge: 0)
            : new(settings.Radius, settings.TurningClearance + OvershootMetres, FullSurcharge);

    public Berth Narrower() =>
        this with
        {
            Surcharge = Narrowing * Surcharge < MinSurcharge ? 0 : Narrowing * Surcharge,
        };

    /// <summary>What the price of a metre is multiplied by, with this much room.</summary>
    public double FactorAt(double room)
    {
        if (room >= Room || Surcharge == 0)
            return 1;
        double lack = (Wanted - room) / (Wanted - Least);
        return 1 + Surcharge * lack * lack;
    }

    /// <summary>The mean of <see cref="FactorAt"/> along a leg.</summary>
    public double FactorAlong(Point2 from, Point2 to, Surroundings around)
    {
        if (Surcharge == 0 || from == to || around.IsClear(from, to, Wanted))
            return 1;
        double length = from.DistanceTo(to);
        double extra = 0;
        for (double along = 0; along < length; )
        {
            double step = Math.Min(Grain, length - along);
            double room = around.ClearanceAt(from.Toward(to, (along + step / 2) / length), enough: 4 * Wanted);
            extra += step * (FactorAt(room) - 1);
            along += Math.Max(step, room - Wanted);
        }

        return 1 + extra / length;
    }

    /// <summary>Whether a leg is clear, and passes nothing much more closely than its own ends do.</summary>
    public bool IsKeptBy(Point2 from, Point2 to, Surroundings around)
    {
        if (Surcharge == 0)
            return around.IsClear(from, to, Least);
        double atEnds = Math.Min(around.ClearanceAt(from, Wanted), around.ClearanceAt(to, Wanted));
        return around.IsClear(from, to, Math.Max(atEnds - Grain / 3, Least));
    }
}
