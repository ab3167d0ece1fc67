namespace VehiclePlanner.Maps;

/// <summary>Where the cells of a raster lie in the map frame. They need not be square, and the rows may run down.</summary>
/// <param name="Width">Cells in a row.</param>
/// <param name="Height">Rows.</param>
/// <param name="Corner">The outer corner of the first cell.</param>
/// <param name="Across">From one cell to the next in its row.</param>
/// <param name="Up">From one row to the next.</param>
internal readonly record struct RasterFrame(int Width, int Height, Point2 Corner, Point2 Across, Point2 Up)
{
    /// <summary>Whether it is finite, and its cells have an area.</summary>
    public bool IsSound => double.IsFinite(Corner.Length) && double.IsNormal(Across.Cross(Up));

    public static RasterFrame Square(int width, int height, double resolution, Pose2 origin)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(resolution);
        Point2 across = origin.Forward * resolution;
        return new RasterFrame(width, height, origin.Position, across, new Point2(-across.Y, across.X));
    }
}
