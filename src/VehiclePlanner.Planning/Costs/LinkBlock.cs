using System.Numerics;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// A run of a roadmap's links, which lie close together on the ground, laid out for vector code. Links are priced a
/// block at a time. Entries beyond <see cref="Count"/> are left over from earlier blocks, and mean nothing.
/// </summary>
internal sealed class LinkBlock(Roadmap roadmap)
{
    /// <summary>A multiple of any vector's width.</summary>
    public const int Size = 128;

    public int BlockCount { get; } = (roadmap.Links.Length + Size - 1) / Size;

    /// <summary>The number of the block's first link in the roadmap.</summary>
    public int First { get; private set; }

    public int Count { get; private set; }

    public double[] FromX { get; } = new double[Size];

    public double[] FromY { get; } = new double[Size];

    public double[] ToX { get; } = new double[Size];

    public double[] ToY { get; } = new double[Size];

    public double[] Lengths { get; } = new double[Size];

    public Point2 From(int link) => new(FromX[link], FromY[link]);

    public Point2 To(int link) => new(ToX[link], ToY[link]);

    public void Load(int block)
    {
        First = block * Size;
        Count = Math.Min(Size, roadmap.Links.Length - First);
        ReadOnlySpan<(int A, int B)> links = roadmap.Links.Slice(First, Count);
        ReadOnlySpan<Point2> nodes = roadmap.Nodes;
        Span<double> fromX = FromX.AsSpan(0, links.Length);
        Span<double> fromY = FromY.AsSpan(0, links.Length);
        Span<double> toX = ToX.AsSpan(0, links.Length);
        Span<double> toY = ToY.AsSpan(0, links.Length);
        for (int link = 0; link < links.Length; link++)
        {
            Point2 from = nodes[links[link].A];
            Point2 to = nodes[links[link].B];
            fromX[link] = from.X;
            fromY[link] = from.Y;
            toX[link] = to.X;
            toY[link] = to.Y;
        }

        MeasureLengths();
    }

    /// <summary>Writes each link's exposure to one term. The span must hold <see cref="Size"/> of them.</summary>
    public void Integrate(ExposureTerm term, Span<double> exposures)
    {
        if (term.PlainThreat is { Severity: > 0 } threat)
        {
            ThreatIntegrals.Along(this, threat, exposures);
            return;
        }

        for (int link = 0; link < Count; link++)
            exposures[link] = term.Along(From(link), To(link), Lengths[link]);
    }

    private void MeasureLengths()
    {
        for (int link = 0; link < Size; link += Vector<double>.Count)
        {
            Vector<double> x = new Vector<double>(ToX, link) - new Vector<double>(FromX, link);
            Vector<double> y = new Vector<double>(ToY, link) - new Vector<double>(FromY, link);
            Vector.SquareRoot(x * x + y * y).CopyTo(Lengths, link);
        }
    }
}
