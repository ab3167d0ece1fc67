using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>
/// Closes the sides of bridges over water. The map has one level, so a route on the bank beneath a bridge could
/// otherwise turn onto its deck, and lead into the water.
/// </summary>
internal sealed class Parapets(PlaneGrid grid, MarkCanvas canvas)
{
    /// <summary>Just over half of a cell's diagonal, so that a line this far from the deck touches none of its cells.</summary>
    private const double GapCells = 0.75;

    /// <summary>All water and all bridges must have been drawn.</summary>
    public void AddTo(Feature feature)
    {
        if (feature.Meaning.Mark != Marks.Bridge || feature.IsFilled)
            return;
        double halfDeck = Math.Max(feature.Meaning.WidthMetres / 2 / grid.Resolution, GapCells);
        foreach (LatLon[] path in feature.Paths)
        {
            Point2[] middle = Array.ConvertAll(path, grid.ToCells);
            if (!CellsAlong(middle).Any(cell => canvas.Cells[cell].HasFlag(Marks.Water)))
                continue;
            Close(Beside(middle, halfDeck + GapCells));
            Close(Beside(middle, -halfDeck - GapCells));
        }
    }

    /// <summary>A line to the left of another, or for a negative offset to its right.</summary>
    private static Point2[] Beside(Point2[] line, double offset)
    {
        List<Point2> side = [];
        foreach ((Point2 from, Point2 to) in line.Zip(line.Skip(1)))
        {
            if (from == to)
                continue;
            Point2 shift = Point2.Polar(offset, (to - from).Bearing + Math.PI / 2);

            // Round the outside of a bend, a straight join would cut across the deck.
            if (side.Count > 0)
                side.Add(from + Point2.Polar(Math.Abs(offset), (side[^1] - from + shift).Bearing));
            side.Add(from + shift);
            side.Add(to + shift);
        }

        return [.. side];
    }

    /// <summary>Where another bridge joins this one, the side stays open.</summary>
    private void Close(Point2[] side)
    {
        foreach (int cell in CellsAlong(side))
        {
            if (!canvas.Cells[cell].HasFlag(Marks.Bridge))
                canvas.Cells[cell] |= Marks.Obstacle;
        }
    }

    private IEnumerable<int> CellsAlong(Point2[] line) =>
        line.Zip(line.Skip(1), canvas.CellsAlong).SelectMany(cells => cells);
}
