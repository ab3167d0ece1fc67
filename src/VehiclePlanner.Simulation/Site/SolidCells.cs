using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>The solid cells of the world's map.</summary>
internal sealed class SolidCells(OccupancyGrid map)
{
    /// <summary>Near a wall a ray walks this far cell by cell before it looks at the clearance again.</summary>
    private const int RayStrideCells = 4;

    /// <summary>A gap is measured from so many points of each side, which is about every centimetre.</summary>
    private const int PointsPerSide = 80;

    private readonly ClearanceField clearance = new(map, OccupancyGrid.IsSolid, edgeBlocks: false);
    private readonly bool hasNone = !HasAny(map);

    /// <summary>Whatever enters the footprint crosses one of its sides first, so only those are tested.</summary>
    public bool Touch(Pose2 pose, Footprint body)
    {
        bool isNearAWall = clearance.At(pose.Position) < body.Length + body.Width;
        if (hasNone || !isNearAWall)
            return false;
        for (int side = 0; side < 4; side++)
        {
            Point2 from = pose.ToParent(body.Corner(side));
            Point2 to = pose.ToParent(body.Corner(side + 1));
            if (FirstWallAlong(from, to) is not null)
                return true;
        }

        return false;
    }

    /// <summary>How far a body is from the nearest wall, or the limit if that is less.</summary>
    public double GapTo(Pose2 pose, Footprint body, double limit)
    {
        if (hasNone || clearance.At(pose.Position) - body.TurningRadius > limit)
            return limit;
        double gap = limit;
        for (int side = 0; side < 4; side++)
        {
            Point2 from = pose.ToParent(body.Corner(side));
            Point2 to = pose.ToParent(body.Corner(side + 1));
            for (double index = 0; index < PointsPerSide; index++)
            {
                Point2 point = from.Toward(to, index / PointsPerSide);
                if (map.Contains(point))
                    gap = Math.Min(gap, clearance.At(point));
            }
        }

        return gap;
    }

    /// <summary>Leaps across open ground by its clearance, and walks cell by cell only near walls.</summary>
    public double Cast(Point2 from, Point2 direction, double reach)
    {
        if (hasNone)
            return double.PositiveInfinity;
        double stride = RayStrideCells * map.Resolution;
        double travelled = 0;
        while (travelled < reach)
        {
            Point2 at = from + direction * travelled;
            double free = clearance.At(at);
            if (free < stride && FirstWallAlong(at, at + direction * stride) is { } share)
                return travelled + share * stride;
            travelled += Math.Max(free, stride);
        }

        return double.PositiveInfinity;
    }

    private static bool HasAny(OccupancyGrid map)
    {
        foreach (sbyte cell in map.Cells)
        {
            if (OccupancyGrid.IsSolid(cell))
                return true;
        }

        return false;
    }

    /// <summary>Where a segment first enters a solid cell, as a share of its length; null if it enters none.</summary>
    private double? FirstWallAlong(Point2 from, Point2 to)
    {
        var walk = new CellWalk(map.ToCells(from), map.ToCells(to));
        while (walk.MoveNext())
        {
            if (OccupancyGrid.IsSolid(map[walk.X, walk.Y]))
                return walk.Entry;
        }

        return null;
    }
}
