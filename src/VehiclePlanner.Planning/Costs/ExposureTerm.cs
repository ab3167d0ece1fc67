using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// One of the parts that an <see cref="ExposureField"/> adds up. Reading it allocates nothing, and any thread may.
/// </summary>
internal abstract class ExposureTerm
{
    /// <summary>Roughly what one arc costs to integrate, in the units of <see cref="Deadline"/>.</summary>
    public abstract int WorkPerSegment { get; }

    /// <summary>Whether the level jumps anywhere.</summary>
    public abstract bool HasEdges { get; }

    /// <summary>The threat, if this term is just its s / d² held constant inside r and beyond R.</summary>
    public virtual Threat? PlainThreat => null;

    /// <summary>Whether its costs are final. Until they are, it overstates them.</summary>
    public virtual bool IsPrepared => true;

    /// <summary>Allocates now what <see cref="Prepare"/> otherwise would.</summary>
    public virtual void TakeMemory() { }

    /// <summary>Makes its costs final. If time runs out it returns false, and the next call carries on.</summary>
    public virtual bool Prepare(Deadline deadline) => true;

    /// <summary>Exposure per metre at a point.</summary>
    public abstract double LevelAt(Point2 point);

    /// <summary>The exposure of a straight segment, whose length the caller has worked out.</summary>
    public abstract double Along(Point2 from, Point2 to, double length);

    /// <summary>Whether every segment costs exactly the same in both. Names do not count.</summary>
    public abstract bool CostsSameAs(ExposureTerm other);
}
