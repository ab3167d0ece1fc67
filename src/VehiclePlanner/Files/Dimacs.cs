using System.Globalization;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>A graph as two DIMACS shortest-path files that list the same arcs in the same order, one for each cost.</summary>
internal static class Dimacs
{
    public static OrderedGraph Load(string primaryPath, string secondaryPath)
    {
        (int nodes, Arc[] arcs) = Read(primaryPath, secondaryPath);
        return new(nodes, arcs);
    }

    /// <summary>Nodes count from 0 here, and from 1 in the files.</summary>
    public static (int Nodes, Arc[] Arcs) Read(string primaryPath, string secondaryPath)
    {
        using LineReader primary = new(InputFile.Open(primaryPath), primaryPath);
        using LineReader secondary = new(InputFile.Open(secondaryPath), secondaryPath);
        (int nodes, int arcCount) = ReadHeader(primary);
        if (ReadHeader(secondary) is var other && other != (nodes, arcCount))
            throw secondary.Error(
                $"this graph has {other.Nodes} nodes and {other.Arcs} arcs, but the first file has {nodes} and {arcCount}."
            );

        // Grown as arcs arrive, so that a header alone cannot claim memory.
        List<Arc> arcs = [];
        while (arcs.Count < arcCount)
        {
            (int from, int to, long cost) = ReadArc(primary, nodes, arcs.Count, arcCount);
            (int From, int To, long Cost) twin = ReadArc(secondary, nodes, arcs.Count, arcCount);
            if ((twin.From, twin.To) != (from, to))
                throw secondary.Error(
                    $"this arc joins {twin.From} to {twin.To}, but in the first file {from} to {to}. "
                        + "Both must list the same arcs in the same order."
                );
            arcs.Add(new(from - 1, to - 1, cost, twin.Cost));
        }

        foreach (LineReader file in (LineReader[])[primary, secondary])
        {
            if (NextKind(file) is not null)
                throw file.Error($"there is more here than the {arcCount} arcs that the 'p' line announces.");
        }

        return (nodes, [.. arcs]);
    }

    public static void Write(
        TextWriter file,
        string comment,
        int nodes,
        IReadOnlyCollection<(int From, int To, long Cost)> arcs
    )
    {
        file.Write($"c {comment}\np sp {nodes} {arcs.Count}\n");
        foreach ((int from, int to, long cost) in arcs)
            file.Write(string.Create(CultureInfo.InvariantCulture, $"a {from + 1} {to + 1} {cost}\n"));
    }

    private static (int Nodes, int Arcs) ReadHeader(LineReader file)
    {
        if (NextKind(file) != 'p' || !file.Word().Equals("sp", StringComparison.OrdinalIgnoreCase))
            throw file.Error("expected the line 'p sp NODES ARCS' that starts a DIMACS graph.");
        (int, int) sizes = (
            (int)file.Integer("the number of nodes", 1, PlannerLimits.GraphNodes),
            (int)file.Integer("the number of arcs", 0, PlannerLimits.Arcs)
        );
        return file.Word() is [not '#', ..] extra
            ? throw file.Error($"{UserText.Quote(extra)} follows the number of arcs.")
            : sizes;
    }

    private static (int From, int To, long Cost) ReadArc(LineReader file, int nodes, int read, int announced)
    {
        if (NextKind(file) is var kind and not 'a')
            throw file.Error(
                kind is null
                    ? $"the file ends after {read} of its {announced} arcs."
                    : "expected an arc: 'a FROM TO COST'."
            );
        (int, int, long) arc = (
            (int)file.Integer("the arc's first node", 1, nodes),
            (int)file.Integer("the arc's second node", 1, nodes),
            file.Integer("the arc's cost", 0, CostGraph.MostCost)
        );
        return file.Word() is [not '#', ..] extra
            ? throw file.Error($"{UserText.Quote(extra)} follows the arc's cost; each file holds one cost.")
            : arc;
    }

    /// <summary>The letter that starts the next line with content, or null at the end of the file.</summary>
    private static char? NextKind(LineReader file)
    {
        while (file.NextLine())
        {
            if (file.Word() is [not ('c' or 'C' or '#'), ..] word)
                return word.Length == 1 ? char.ToLowerInvariant(word[0]) : '?';
        }

        return null;
    }
}
