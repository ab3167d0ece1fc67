namespace VehiclePlanner.TestSupport;

/// <summary>A temporary folder. Its name has a space and an accent, as users' folders do.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("planner tést ").FullName;

    public string PathOf(string name) => Path.Combine(Folder, name);

    public string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name)));
        File.WriteAllBytes(PathOf(name), bytes);
        return PathOf(name);
    }

    /// <summary>A map with cells of 0.05 m, solid wherever the function says.</summary>
    public string WriteMap(string name, double width, double height, Func<double, double, bool> isSolid)
    {
        const double cellsPerMetre = 20;
        const byte black = 0;
        const byte white = 254;
        int columns = (int)Math.Round(width * cellsPerMetre);
        int rows = (int)Math.Round(height * cellsPerMetre);
        List<byte> image = [.. System.Text.Encoding.ASCII.GetBytes($"P5 {columns} {rows} 255\n")];

        // An image's first row is its top.
        for (int row = rows - 1; row >= 0; row--)
        {
            for (int column = 0; column < columns; column++)
                image.Add(isSolid((column + 0.5) / cellsPerMetre, (row + 0.5) / cellsPerMetre) ? black : white);
        }

        Write($"{name}.pgm", image.ToArray());
        const string thresholds = "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n";
        return Write($"{name}.yaml", $"image: {name}.pgm\nresolution: 0.05\norigin: [0, 0, 0]\n{thresholds}");
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
