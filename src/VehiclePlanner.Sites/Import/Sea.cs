using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>
/// OpenStreetMap draws no sea, only a coastline with the sea on its right. The coast cuts the map into regions, and
/// those that lie on its right are water.
/// </summary>
internal sealed class Sea(PlaneGrid grid, MarkCanvas canvas)
{
    /// <summary>Far enough from the coast to be clear of its own cells.</summary>
    private const double SideCells = 1.5;

    /// <summary>At sharp bends a few cells seem to be on the wrong side. More than this share means a gap in the coast.</summary>
    private const double MaxWrongShare = 0.2;

    private readonly Sides[] cells = new Sides[grid.Width * grid.Height];

    [Flags]
    private enum Sides : byte
    {
        None = 0,
        Done = 1,
        Left = 2,
        Right = 4,
    }

    /// <returns>False if the coast has a gap, so that some sea could not be told from land.</returns>
    public bool TryFill(IEnumerable<LatLon[]> coastlines)
    {
        foreach (LatLon[] line in coastlines)
        {
            for (int index = 1; index < line.Length; index++)
                Trace(grid.ToCells(line[index - 1]), grid.ToCells(line[index]));
        }

        bool isClear = true;
        for (int cell = 0; cell < cells.Length; cell++)
        {
            if (cells[cell] == Sides.Right)
                isClear &= TryFillRegion(cell);
        }

        return isClear;
    }

    private void Trace(Point2 from, Point2 to)
    {
        if (from == to)
            return;
        Point2 along = (to - from) * (SideCells / from.DistanceTo(to));
        var left = new Point2(-along.Y, along.X);
        foreach (int cell in canvas.CellsAlong(from, to))
            cells[cell] |= Sides.Done;
        foreach (int cell in canvas.CellsAlong(from + left, to + left))
            cells[cell] |= Sides.Left;
        foreach (int cell in canvas.CellsAlong(from - left, to - left))
            cells[cell] |= Sides.Right;
    }

    private bool TryFillRegion(int start)
    {
        List<int> region = [];
        void Visit(int cell, bool isOnGrid)
        {
            if (!isOnGrid || (cells[cell] & Sides.Done) != 0)
                return;
            cells[cell] |= Sides.Done;
            region.Add(cell);
        }

        Visit(start, isOnGrid: true);
        for (int next = 0; next < region.Count; next++)
        {
            int cell = region[next];
            Visit(cell - 1, cell % grid.Width > 0);
            Visit(cell + 1, cell % grid.Width < grid.Width - 1);
            Visit(cell - grid.Width, cell >= grid.Width);
            Visit(cell + grid.Width, cell + grid.Width < cells.Length);
        }

        int left = region.Count(cell => (cells[cell] & Sides.Left) != 0);
        int right = region.Count(cell => (cells[cell] & Sides.Right) != 0);
        if (left > MaxWrongShare * right)
            return right <= MaxWrongShare * left;
        foreach (int cell in region)
            canvas.Cells[cell] |= Marks.Water;
        return true;
    }
}
