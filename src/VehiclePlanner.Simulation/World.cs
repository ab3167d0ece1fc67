using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>The ground truth: what is solid, and where the vehicle really is.</summary>
internal sealed class World(OccupancyGrid map, Pose2 start, int seed = 1)
{
    /// <summary>The vehicle moves at most a centimetre in this time, so it cannot jump through anything.</summary>
    private const double MaxStepSeconds = 0.01;

    /// <summary>No more than this is made up for at once, which bounds the work after a stall.</summary>
    private const double MaxCatchUpSeconds = 1;

    private const double ToggledDrumRadiusMetres = 0.4;

    /// <summary>Of everything that stands on the ground. A beam that is higher passes over.</summary>
    private const double SolidHeightMetres = 2;

    /// <summary>Wider gaps are of no interest, and are not measured.</summary>
    private const double MaxGapMetres = 1;

    private readonly SolidCells walls = new(map);
    private double time;

    public Chassis Chassis { get; } = new(new SeededRandom(seed));

    public Ground Ground { get; } = new();

    public FeltMotion Felt { get; } = new();

    public Pose2 Pose { get; set; } = start;

    public Stance Stance { get; private set; }

    /// <summary>Forward, in metres a second.</summary>
    public double Speed { get; private set; }

    public double TurnRate { get; private set; }

    /// <summary>Null if the body has touched nothing yet. What it touches stops it, though its wheels turn.</summary>
    public Contact? FirstContact { get; private set; }

    public bool HasCollided => FirstContact is not null;

    /// <summary>The nearest that the body has come to anything while it moved, in metres, up to one.</summary>
    public double LeastGap { get; private set; } = MaxGapMetres;

    /// <summary>Round obstacles that are on no map.</summary>
    public List<(Point2 Centre, double Radius)> Drums { get; } = [];

    /// <summary>Drums that are still to come.</summary>
    public List<(double Time, Point2 Centre, double Radius)> Appearances { get; } = [];

    /// <summary>Blocks that are on no map.</summary>
    public List<Box> Boxes { get; } = [];

    /// <summary>Boxes that are still to come. None appears on top of the vehicle.</summary>
    public List<(Cue Cue, Box Box)> ComingBoxes { get; } = [];

    public List<Walker> Walkers { get; } = [];

    public List<Tuft> Tufts { get; } = [];

    /// <summary>The share of a scanner's beams that meet a drop of rain or a speck of dust.</summary>
    public double FalseEchoShare { get; set; }

    private Footprint Body => Chassis.Vehicle.Body;

    public void Advance(double now)
    {
        BringInWhatIsDue(now);
        time = Math.Max(time, now - MaxCatchUpSeconds);
        while (time < now)
        {
            double seconds = Math.Min(now - time, MaxStepSeconds);

            // The last step lands on the time exactly, whatever the rounding.
            bool isLastStep = seconds < MaxStepSeconds;
            time = isLastStep ? now : time + seconds;
            foreach (Walker walker in Walkers)
                walker.Advance(time, seconds, Pose, Body);
            Move(seconds);
        }

        Stance = Ground.StanceAt(Pose, Body);
        Felt.Update(now, Speed, TurnRate, Stance);
        if (Speed != 0 || TurnRate != 0)
            LeastGap = GapWithin(LeastGap);
    }

    /// <summary>Takes away the drum at a point, or else puts one there, unless that is on top of the vehicle.</summary>
    public void ToggleDrum(Point2 at)
    {
        int removed = Drums.RemoveAll(drum => drum.Centre.DistanceTo(at) <= drum.Radius);
        bool isClearOfVehicle = at.DistanceTo(Pose.Position) > Body.Length + ToggledDrumRadiusMetres;
        if (removed == 0 && isClearOfVehicle)
            Drums.Add((at, ToggledDrumRadiusMetres));
    }

    /// <summary>How far the body is from anything solid now, or the limit if that is less.</summary>
    /// <param name="limit">At most a metre.</param>
    public double GapWithin(double limit)
    {
        double toThings = Math.Min(GapToDrums(Pose), Math.Min(GapToBoxes(Pose), GapToWalkers(Pose)));
        return walls.GapTo(Pose, Body, Math.Clamp(toThings, 0, limit));
    }

    /// <summary>How far a level ray goes before it meets a solid; infinite if none is within reach.</summary>
    public double Cast(Point2 from, double bearing, double reach) =>
        CastAtSolids(new Ray(from, Point2.Polar(1, bearing), Height: 0, Climb: 0), reach);

    /// <summary>The same for any ray, which may meet the ground or pass over things.</summary>
    public double Cast(in Ray ray, double reach)
    {
        double toSolid = CastAtSolids(ray, reach);
        if (Ground.IsLevel)
            return toSolid;
        if (double.IsFinite(toSolid) && ray.HeightAt(toSolid) > Ground.HeightAt(ray.At(toSolid)) + SolidHeightMetres)
            toSolid = double.PositiveInfinity;
        double nearest = Math.Min(toSolid, Ground.Cast(ray));
        return nearest <= reach ? nearest : double.PositiveInfinity;
    }

    private double CastAtSolids(in Ray ray, double reach)
    {
        double nearest = walls.Cast(ray.From, ray.Direction, reach);
        foreach ((Point2 centre, double radius) in Drums)
            nearest = Math.Min(nearest, ray.Through(centre, radius).Hit);
        foreach (Box box in Boxes)
        {
            double distance = box.Cast(ray);
            if (distance < nearest)
                nearest = distance;
        }

        foreach (Walker walker in Walkers)
        {
            nearest = Math.Min(nearest, ray.Through(walker.LeftLeg, Walker.LegRadius).Hit);
            nearest = Math.Min(nearest, ray.Through(walker.RightLeg, Walker.LegRadius).Hit);
        }

        return nearest <= reach ? nearest : double.PositiveInfinity;
    }

    private void BringInWhatIsDue(double now)
    {
        foreach ((double due, Point2 centre, double radius) in Appearances)
        {
            if (due <= now)
                Drums.Add((centre, radius));
        }

        Appearances.RemoveAll(drum => drum.Time <= now);
        for (int index = ComingBoxes.Count - 1; index >= 0; index--)
        {
            (Cue cue, Box box) = ComingBoxes[index];
            bool isClearOfVehicle = box.GapTo(Pose.Position) > Body.HalfWidth && box.GapTo(Pose, Body) > 0;
            if (isClearOfVehicle && cue.IsGiven(now, Pose.Position))
            {
                Boxes.Add(box);
                ComingBoxes.RemoveAt(index);
            }
        }
    }

    private void Move(double seconds)
    {
        Twist motion = Chassis.Advance(time, seconds);
        Pose2 next = Pose.Advanced(motion.Speed * seconds * Math.Cos(Stance.Pitch), motion.TurnRate * seconds);
        if (next != Pose && WhatItTouches(next) is { } thing)
        {
            FirstContact ??= new Contact(time, thing, Pose, motion);
            LeastGap = 0;
            Speed = 0;
            TurnRate = 0;
            return;
        }

        Pose = next;
        Speed = motion.Speed;
        TurnRate = motion.TurnRate;
    }

    private string? WhatItTouches(Pose2 pose)
    {
        if (GapToWalkers(pose) < 0)
            return "person";
        if (GapToDrums(pose) < 0)
            return "drum";
        if (GapToBoxes(pose) <= 0)
            return "box";
        return walls.Touch(pose, Body) ? "wall" : null;
    }

    private double GapToDrums(Pose2 pose)
    {
        double gap = double.PositiveInfinity;
        foreach ((Point2 centre, double radius) in Drums)
            gap = Math.Min(gap, Body.GapTo(pose.ToLocal(centre)) - radius);
        return gap;
    }

    private double GapToBoxes(Pose2 pose)
    {
        double gap = double.PositiveInfinity;
        foreach (Box box in Boxes)
        {
            if (box.GapTo(pose.Position) - Body.TurningRadius < MaxGapMetres)
                gap = Math.Min(gap, box.GapTo(pose, Body));
        }

        return gap;
    }

    private double GapToWalkers(Pose2 pose)
    {
        double gap = double.PositiveInfinity;
        foreach (Walker walker in Walkers)
            gap = Math.Min(gap, walker.GapTo(pose, Body));
        return gap;
    }
}
