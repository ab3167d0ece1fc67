using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>Neighbouring beams that brought no echo: open ground, or else glass or something black.</summary>
/// <param name="FirstBearing">Of its clockwise edge, in the vehicle's frame.</param>
/// <param name="Width">In radians.</param>
/// <param name="Range">How far it is taken to be open.</param>
/// <param name="Pane">Where glass may stand across it, in the vehicle's frame.</param>
internal readonly record struct OpenSector(double FirstBearing, double Width, double Range, Pane? Pane)
{
    /// <summary>A scanner sees dark things well within its reach only, so silence says nothing of the rest.</summary>
    private const double TrustedShareOfReach = 0.4;
    private const double MaxRangeMetres = 8;

    /// <summary>A scan with no echo at all does not show that the scanner can see.</summary>
    private const double RangeWithoutAnyEchoMetres = 2;

    /// <summary>A narrower one is a few beams lost on something shiny.</summary>
    private const double MinWidthRadians = 5 * Angles.Degree;

    // Glass may stand between any two things that are near each other, and across a wider gap between two walls.
    private const double MaxPaneBetweenPostsMetres = 2;
    private const double MaxPaneBetweenWallsMetres = 12;

    // A wall is a run of echoes of this length, with no wider gaps than this.
    private const double MinWallMetres = 0.6;
    private const double MaxGapInWallMetres = 1;

    /// <param name="scan">The ranges.</param>
    /// <param name="mount">Where the scanner sits.</param>
    /// <param name="reach">The scanner's longest range, if it is known.</param>
    public static OpenSector[] FindAll(LaserScan scan, LidarMount mount, double reach = double.PositiveInfinity)
    {
        double range = Math.Min(TrustedShareOfReach * reach, MaxRangeMetres);
        if (!HasAnyEcho(scan))
            range = Math.Min(range, RangeWithoutAnyEchoMetres);

        List<OpenSector> sectors = [];
        int first = 0;
        for (int beam = 0; beam <= scan.Count; beam++)
        {
            if (beam < scan.Count && float.IsPositiveInfinity(scan.Ranges[beam]))
                continue;
            int last = beam - 1;
            double width = Math.Min((last - first) * Math.Abs(scan.Step), Math.Tau);
            if (width >= MinWidthRadians)
            {
                double bearing = mount.Pose.Yaw + Math.Min(mount.BearingOf(scan, first), mount.BearingOf(scan, last));
                Pane? pane = width < Math.PI ? PaneBetween(scan, mount, first - 1, last + 1) : null;
                sectors.Add(new OpenSector(bearing, width, range, pane));
            }

            first = beam + 1;
        }

        return [.. sectors];
    }

    private static bool HasAnyEcho(LaserScan scan)
    {
        foreach (float range in scan.Ranges)
        {
            if (float.IsFinite(range) && range > 0)
                return true;
        }

        return false;
    }

    private static Pane? PaneBetween(LaserScan scan, LidarMount mount, int beamBefore, int beamAfter)
    {
        if (EchoOf(scan, mount, beamBefore) is not { } from || EchoOf(scan, mount, beamAfter) is not { } to)
            return null;
        bool isBetweenWalls = EndsAWall(scan, mount, beamBefore, -1) && EndsAWall(scan, mount, beamAfter, 1);
        double maxLength = isBetweenWalls ? MaxPaneBetweenWallsMetres : MaxPaneBetweenPostsMetres;
        return from.DistanceTo(to) <= maxLength ? new Pane(from, to) : null;
    }

    private static bool EndsAWall(LaserScan scan, LidarMount mount, int endBeam, int direction)
    {
        if (EchoOf(scan, mount, endBeam) is not { } end)
            return false;
        Point2 previous = end;
        for (int beam = endBeam + direction; EchoOf(scan, mount, beam) is { } echo; beam += direction)
        {
            if (echo.DistanceTo(previous) > MaxGapInWallMetres)
                return false;
            if (echo.DistanceTo(end) >= MinWallMetres)
                return true;
            previous = echo;
        }

        return false;
    }

    private static Point2? EchoOf(LaserScan scan, LidarMount mount, int beam)
    {
        if (beam < 0 || beam >= scan.Count || !float.IsFinite(scan.Ranges[beam]) || scan.Ranges[beam] <= 0)
            return null;
        return mount.Pose.ToParent(Point2.Polar(scan.Ranges[beam], mount.BearingOf(scan, beam)));
    }
}

/// <summary>The line between two echoes, through which no echo came.</summary>
internal readonly record struct Pane(Point2 From, Point2 To);
