using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>
/// Draws features into cells. Marks only add up, so the order does not matter. What blocks takes every cell that it
/// touches, so that nothing thin is lost and no line has a gap at a corner.
/// </summary>
internal sealed class MarkCanvas(PlaneGrid grid)
{
    /// <summary>A few seconds' work, and twenty times what the largest map needs.</summary>
    private const long MaxSteps = 2_000_000_000;

    /// <summary>A row's crossing of an outline is kept and sorted, and so counts as this many steps.</summary>
    private const int StepsPerCrossing = 100;

    private const Marks Openings = Marks.Gate | Marks.Bridge | Marks.Passage;

    private readonly List<(int Row, double X)> crossings = [];
    private long steps;

    public Marks[] Cells { get; } = new Marks[grid.Width * grid.Height];

    /// <summary>Whether anything has been drawn since this was last set to false.</summary>
    public bool IsTouched { get; set; }

    public static sbyte Occupancy(Marks marks)
    {
        bool Is(Marks mark, Marks unless) => (marks & (mark | unless)) == mark;

        if (Is(Marks.Building, unless: Marks.Passage) || Is(Marks.Wall, unless: Marks.Gate))
            return OccupancyGrid.Occupied;
        if (
            Is(Marks.Fence, unless: Marks.Gate)
            || Is(Marks.Water, unless: Marks.Bridge)
            || Is(Marks.Obstacle, unless: Marks.None)
        )
            return OccupancyGrid.Barrier;
        return OccupancyGrid.Free;
    }

    public void Draw(Feature feature)
    {
        Marks mark = feature.Meaning.Mark;
        Point2[][] paths = Array.ConvertAll(feature.Paths, path => Array.ConvertAll(path, grid.ToCells));
        if (feature.IsFilled)
            Fill(paths, mark);
        double radius = feature.IsFilled ? 0 : feature.Meaning.WidthMetres / 2 / grid.Resolution;
        foreach (Point2[] path in paths)
            Stroke(path, radius, mark);
    }

    /// <summary>The cells, as indexes, that a segment crosses. It may run far past the grid.</summary>
    public IEnumerable<int> CellsAlong(Point2 from, Point2 to)
    {
        if (Clipped(from, to) is not (Point2 start, Point2 end))
            yield break;
        for (var walk = new CellWalk(start, end); walk.MoveNext(); )
        {
            Spend(1);
            if ((uint)walk.X < grid.Width && (uint)walk.Y < grid.Height)
                yield return walk.Y * grid.Width + walk.X;
        }
    }

    private static int CellAfter(double coordinate, int count) =>
        (int)Math.Clamp(Math.Ceiling(coordinate - 0.5), 0, count);

    /// <summary>Ends are square, so that steps do not reach into the path at their foot. An opening overshoots a little.</summary>
    private void Stroke(Point2[] path, double radius, Marks mark)
    {
        bool isOpening = (mark & Openings) != 0;
        for (int index = 0; index < path.Length; index++)
        {
            Point2 from = path[index];
            Point2 to = path[Math.Min(index + 1, path.Length - 1)];
            foreach (int cell in CellsAlong(from, to))
                Mark(cell, mark);
            if (radius == 0)
                continue;
            bool isEnd = (index == 0 || index == path.Length - 1) && path[0] != path[^1];
            if (!isEnd)
                FillDisc(from, radius, mark);
            if (from == to)
                continue;

            // What it cuts through was widened by up to a cell's diagonal.
            Point2 along = (to - from) * (1 / from.DistanceTo(to));
            Point2 overshoot = along * (isOpening ? Math.Sqrt(2) : 0);
            Point2 side = new Point2(-along.Y, along.X) * radius;
            from -= overshoot;
            to += overshoot;
            Fill(
                [
                    [from + side, to + side, to - side, from - side, from + side],
                ],
                mark
            );
        }
    }

    private void FillDisc(Point2 centre, double radius, Marks mark)
    {
        for (
            int row = CellAfter(centre.Y - radius, grid.Height);
            row < CellAfter(centre.Y + radius, grid.Height);
            row++
        )
        {
            double rise = row + 0.5 - centre.Y;
            double half = Math.Sqrt(Math.Max(0, radius * radius - rise * rise));
            FillRow(row, centre.X - half, centre.X + half, mark);
        }
    }

    /// <summary>The cells whose centres are inside an odd number of rings.</summary>
    private void Fill(Point2[][] rings, Marks mark)
    {
        crossings.Clear();
        foreach (Point2[] ring in rings)
        {
            for (int index = 1; index < ring.Length; index++)
            {
                bool isRising = ring[index - 1].Y < ring[index].Y;
                AddCrossings(ring[isRising ? index - 1 : index], ring[isRising ? index : index - 1]);
            }
        }

        crossings.Sort();
        for (int index = 1; index < crossings.Count; index += 2)
            FillRow(crossings[index].Row, crossings[index - 1].X, crossings[index].X, mark);
    }

    private void AddCrossings(Point2 low, Point2 high)
    {
        int first = CellAfter(low.Y, grid.Height);
        int end = CellAfter(high.Y, grid.Height);
        Spend(StepsPerCrossing * (end - first));
        if (crossings.Count + end - first > SiteLimits.Points)
            throw TooIntricate();
        for (int row = first; row < end; row++)
            crossings.Add((row, low.Toward(high, (row + 0.5 - low.Y) / (high.Y - low.Y)).X));
    }

    private void FillRow(int row, double left, double right, Marks mark)
    {
        int first = CellAfter(left, grid.Width);
        int end = CellAfter(right, grid.Width);
        Spend(1 + end - first);
        for (int column = first; column < end; column++)
            Mark(row * grid.Width + column, mark);
    }

    private void Mark(int cell, Marks mark)
    {
        Cells[cell] |= mark;
        IsTouched = true;
    }

    /// <summary>The part of a segment that is on the grid or within a cell of it.</summary>
    private (Point2 Start, Point2 End)? Clipped(Point2 from, Point2 to)
    {
        double enter = 0;
        double leave = 1;
        void Keep(double start, double change, int size)
        {
            if (change == 0)
            {
                if (start < -1 || start > size + 1)
                    leave = -1;
                return;
            }

            double atLow = (-1 - start) / change;
            double atHigh = (size + 1 - start) / change;
            enter = Math.Max(enter, Math.Min(atLow, atHigh));
            leave = Math.Min(leave, Math.Max(atLow, atHigh));
        }

        Keep(from.X, to.X - from.X, grid.Width);
        Keep(from.Y, to.Y - from.Y, grid.Height);
        return enter <= leave ? (from.Toward(to, enter), from.Toward(to, leave)) : null;
    }

    private void Spend(int more)
    {
        steps += more;
        if (steps > MaxSteps)
            throw TooIntricate();
    }

    private static InputException TooIntricate() =>
        new(
            "The shapes cover the map more often than the limit allows. Give smaller --bounds, or a coarser --resolution."
        );
}
