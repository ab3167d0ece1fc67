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
        int columns = (int)Math.Round(width * 20),
            rows = (int)Math.Round(height * 20);
        IEnumerable<byte> pixels = Enumerable
            .Range(0, columns * rows)
            .Select(pixel =>
                isSolid((pixel % columns + 0.5) / 20, (rows - pixel / columns - 0.5) / 20) ? (byte)0 : (byte)254
            );
        Write($"{name}.pgm", [.. System.Text.Encoding.ASCII.GetBytes($"P5 {columns} {rows} 255\n"), .. pixels]);
        return Write(
            $"{name}.yaml",
            $"image: {name}.pgm\nresolution: 0.05\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"
        );
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
