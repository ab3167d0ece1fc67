namespace VehiclePlanner.Sites;

/// <summary>The pixels that are kept of a raster: so many across and down, each <see cref="Step"/> from the last.</summary>
internal readonly record struct PixelWindow(int Left, int Top, int Width, int Height, int Step = 1)
{
    public long Count => (long)Width * Height;

    /// <summary>The same ground in no more than so many pixels.</summary>
    public PixelWindow ThinnedTo(int maxPixels)
    {
        PixelWindow thinned = this;
        for (int step = 2; thinned.Count > Math.Max(1, maxPixels); step++)
            thinned = new PixelWindow(Left, Top, (Width + step - 1) / step, (Height + step - 1) / step, step);
        return thinned;
    }

    /// <summary>How many of the kept columns lie before a column of the raster.</summary>
    public int ColumnsBefore(int x) => Math.Clamp((x - Left + Step - 1) / Step, 0, Width);

    public int RowsBefore(int y) => Math.Clamp((y - Top + Step - 1) / Step, 0, Height);
}
