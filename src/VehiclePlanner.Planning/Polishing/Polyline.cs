using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>Measures of a route that is given as points.</summary>
internal static class Polyline
{
    public static double Length(ReadOnlySpan<Point2> route)
    {
        double length = 0;
        for (int index = 1; index < route.Length; index++)
            length += route[index - 1].DistanceTo(route[index]);
        return length;
    }

    /// <summary>Fills <paramref name="marks"/> with points at equal steps along the route, without its ends.</summary>
    public static void Mark(ReadOnlySpan<Point2> route, double length, Span<Point2> marks)
    {
        double step = length / (marks.Length + 1);
        double toNextMark = step;
        int marked = 0;
        for (int index = 1; index < route.Length; index++)
        {
            double leg = route[index - 1].DistanceTo(route[index]);
            while (toNextMark < leg && marked < marks.Length)
            {
                marks[marked] = route[index - 1].Toward(route[index], toNextMark / leg);
                marked++;
                toNextMark += step;
            }

            toNextMark -= leg;
        }

        marks[marked..].Fill(route[^1]);
    }
}
