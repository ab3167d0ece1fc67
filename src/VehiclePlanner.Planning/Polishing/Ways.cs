using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// The different ways that routes have been seen to take. Two routes take the same way if they run close together, with
/// no obstacle and no ridge of exposure between them. Polishing either would then give the same.
/// </summary>
internal sealed class Ways
{
    public const int Capacity = 192;

    /// <summary>Routes are compared at this many points.</summary>
    private const int Marks = 24;

    /// <summary>Routes farther apart than this share of their length take different ways.</summary>
    private const double MaxApartShare = 0.06;

    /// <summary>Edges part the ground into more ways than obstacles alone do.</summary>
    private const double MaxApartShareWithEdges = 0.03;

    /// <summary>Routes within this share of their length all but coincide.</summary>
    private const double CoincidingShare = 0.02;

    /// <summary>The level between two routes is a ridge if it is this many times the higher of theirs.</summary>
    private const double RidgeRatio = 1.2;

    private const int WorkPerMark = 8;

    private readonly Point2[] marks = GC.AllocateUninitializedArray<Point2>((Capacity + 1) * Marks);
    private int count;

    public void Clear() => count = 0;

    /// <returns>False if the way is known already, or there is no room for it.</returns>
    public bool TryAdd(ReadOnlySpan<Point2> route, double length, in Ground ground)
    {
        Span<Point2> added = MarksOf(count);
        Polyline.Mark(route, length, added);
        double maxApart = length * (ground.Field.HasEdges ? MaxApartShareWithEdges : MaxApartShare);
        for (int way = count - 1; way >= 0; way--)
        {
            if (RunClose(MarksOf(way), added, maxApart) && !AreParted(MarksOf(way), added, ground))
                return false;
        }

        if (count == Capacity)
            return false;
        count++;
        return true;
    }

    /// <summary>Whether two routes all but coincide.</summary>
    public static bool AreOne(ReadOnlySpan<Point2> one, ReadOnlySpan<Point2> other, in Ground ground)
    {
        Span<Point2> ones = stackalloc Point2[Marks];
        Span<Point2> others = stackalloc Point2[Marks];
        double length = Polyline.Length(one);
        Polyline.Mark(one, length, ones);
        Polyline.Mark(other, Polyline.Length(other), others);
        return RunClose(ones, others, CoincidingShare * length) && !AreParted(ones, others, ground);
    }

    private static bool RunClose(ReadOnlySpan<Point2> one, ReadOnlySpan<Point2> other, double maxApart)
    {
        for (int mark = 0; mark < Marks; mark++)
        {
            if ((one[mark] - other[mark]).LengthSquared > maxApart * maxApart)
                return false;
        }

        return true;
    }

    private static bool AreParted(ReadOnlySpan<Point2> one, ReadOnlySpan<Point2> other, in Ground ground)
    {
        for (int mark = 0; mark < Marks; mark++)
        {
            Point2 a = one[mark];
            Point2 b = other[mark];
            if ((a - b).LengthSquared < ground.Scale * ground.Scale)
                continue;
            if (ground.Effort.IsSpentAfter(WorkPerMark + ground.Field.WorkPerSegment))
                return false;
            if (!ground.Around.IsClear(a, b, ground.Radius / 2))
                return true;
            double higher = Math.Max(ground.Field.LevelAt(a), ground.Field.LevelAt(b));
            if (ground.Field.LevelAt((a + b) * 0.5) > RidgeRatio * higher)
                return true;
        }

        return false;
    }

    private Span<Point2> MarksOf(int way) => marks.AsSpan(way * Marks, Marks);
}
