using System.Globalization;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>
/// A graph as DIMACS shortest-path files that list the same arcs in the same order, one for each cost.
/// </summary>
internal static class Dimacs
{
    public static OrderedGraph Load(string primaryPath, string secondaryPath)
    {
        (int nodes, Arc[] arcs) = Read(primaryPath, secondaryPath);
        return new OrderedGraph(nodes, arcs);
    }

    public static (CriteriaGraph Graph, OrderedGraph Nodes) Load(string[] paths)
    {
        (int nodes, (int From, int To)[] ends, long[][] costs) = ReadCosts(paths);
        return CriteriaGraph.From(nodes, ends, costs);
    }

    /// <summary>Nodes count from 0 here, and from 1 in the files.</summary>
    public static (int Nodes, Arc[] Arcs) Read(string primaryPath, string secondaryPath)
    {
        (int nodes, (int From, int To)[] ends, long[][] costs) = ReadCosts([primaryPath, secondaryPath]);
        var arcs = new Arc[ends.Length];
        for (int arc = 0; arc < arcs.Length; arc++)
            arcs[arc] = new Arc(ends[arc].From, ends[arc].To, costs[0][arc], costs[1][arc]);
        return (nodes, arcs);
    }

    /// <summary>Writes one file of the pair, with the cost that <paramref name="costOf"/> picks.</summary>
    public static void Write(TextWriter file, string comment, int nodes, Arc[] arcs, Func<Arc, long> costOf)
    {
        file.Write($"c {comment}\np sp {nodes} {arcs.Length}\n");
        foreach (Arc arc in arcs)
            file.Write(string.Create(CultureInfo.InvariantCulture, $"a {arc.From + 1} {arc.To + 1} {costOf(arc)}\n"));
    }

    private static (int Nodes, (int From, int To)[] Ends, long[][] Costs) ReadCosts(string[] paths)
    {
        using LineReader file = new(InputFile.Open(paths[0]), paths[0]);
        Header header = ReadHeader(file);

        // Grown as arcs arrive, so that a header alone cannot claim memory.
        List<ArcLine> arcs = [];
        while (arcs.Count < header.Arcs)
            arcs.Add(ReadArc(file, header, arcs.Count));
        RequireEnd(file, header);

        long[][] costs = new long[paths.Length][];
        costs[0] = [.. arcs.Select(arc => arc.Cost)];
        for (int index = 1; index < paths.Length; index++)
            costs[index] = ReadLaterFile(paths[index], header, arcs);
        return (header.Nodes, [.. arcs.Select(arc => (arc.From - 1, arc.To - 1))], costs);
    }

    private static long[] ReadLaterFile(string path, Header firstHeader, List<ArcLine> firstArcs)
    {
        using LineReader file = new(InputFile.Open(path), path);
        Header header = ReadHeader(file);
        if (header != firstHeader)
        {
            throw file.Error(
                $"this graph has {header.Nodes} nodes and {header.Arcs} arcs, "
                    + $"but the first file has {firstHeader.Nodes} and {firstHeader.Arcs}."
            );
        }

        long[] costs = new long[header.Arcs];
        for (int index = 0; index < costs.Length; index++)
        {
            ArcLine first = firstArcs[index];
            ArcLine arc = ReadArc(file, header, index);
            if (arc.From != first.From || arc.To != first.To)
            {
                throw file.Error(
                    $"this arc joins {arc.From} to {arc.To}, but in the first file {first.From} to {first.To}. "
                        + "Both must list the same arcs in the same order."
                );
            }

            costs[index] = arc.Cost;
        }

        RequireEnd(file, header);
        return costs;
    }

    private static Header ReadHeader(LineReader file)
    {
        if (NextKind(file) != 'p' || !file.Word().Equals("sp", StringComparison.OrdinalIgnoreCase))
            throw file.Error("expected the line 'p sp NODES ARCS' that starts a DIMACS graph.");
        int nodes = (int)file.Integer("the number of nodes", 1, PlannerLimits.GraphNodes);
        int arcs = (int)file.Integer("the number of arcs", 0, PlannerLimits.Arcs);
        RequireLineEnd(file, "follows the number of arcs.");
        return new Header(nodes, arcs);
    }

    private static ArcLine ReadArc(LineReader file, Header header, int arcsRead)
    {
        char? kind = NextKind(file);
        if (kind is null)
            throw file.Error($"the file ends after {arcsRead} of its {header.Arcs} arcs.");
        if (kind != 'a')
            throw file.Error("expected an arc: 'a FROM TO COST'.");
        int from = (int)file.Integer("the arc's first node", 1, header.Nodes);
        int to = (int)file.Integer("the arc's second node", 1, header.Nodes);
        long cost = file.Integer("the arc's cost", 0, CostGraph.MaxCost);
        RequireLineEnd(file, "follows the arc's cost; each file holds one cost.");
        return new ArcLine(from, to, cost);
    }

    /// <summary>Only a comment may follow.</summary>
    private static void RequireLineEnd(LineReader file, string complaint)
    {
        ReadOnlySpan<char> extra = file.Word();
        if (!extra.IsEmpty && extra[0] != '#')
            throw file.Error($"{UserText.Quote(extra)} {complaint}");
    }

    private static void RequireEnd(LineReader file, Header header)
    {
        if (NextKind(file) is not null)
            throw file.Error($"there is more here than the {header.Arcs} arcs that the 'p' line announces.");
    }

    /// <summary>The letter that starts the next line with content, or null at the end of the file.</summary>
    private static char? NextKind(LineReader file)
    {
        while (file.NextLine())
        {
            ReadOnlySpan<char> word = file.Word();
            bool isBlankOrComment = word.IsEmpty || word[0] is 'c' or 'C' or '#';
            if (!isBlankOrComment)
                return word.Length == 1 ? char.ToLowerInvariant(word[0]) : '?';
        }

        return null;
    }

    private readonly record struct Header(int Nodes, int Arcs);

    private readonly record struct ArcLine(int From, int To, long Cost);
}
