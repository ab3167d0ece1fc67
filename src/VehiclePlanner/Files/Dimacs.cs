using System.Globalization;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>
/// A graph as two DIMACS shortest-path files that list the same arcs in the same order, one for each cost.
/// </summary>
internal static class Dimacs
{
    public static OrderedGraph Load(string primaryPath, string secondaryPath)
    {
        (int nodes, Arc[] arcs) = Read(primaryPath, secondaryPath);
        return new OrderedGraph(nodes, arcs);
    }

    /// <summary>Nodes count from 0 here, and from 1 in the files.</summary>
    public static (int Nodes, Arc[] Arcs) Read(string primaryPath, string secondaryPath)
    {
        using LineReader primary = new(InputFile.Open(primaryPath), primaryPath);
        using LineReader secondary = new(InputFile.Open(secondaryPath), secondaryPath);
        Header header = ReadHeader(primary);
        Header otherHeader = ReadHeader(secondary);
        if (otherHeader != header)
        {
            throw secondary.Error(
                $"this graph has {otherHeader.Nodes} nodes and {otherHeader.Arcs} arcs, "
                    + $"but the first file has {header.Nodes} and {header.Arcs}."
            );
        }

        // Grown as arcs arrive, so that a header alone cannot claim memory.
        List<Arc> arcs = [];
        while (arcs.Count < header.Arcs)
        {
            ArcLine first = ReadArc(primary, header, arcs.Count);
            ArcLine second = ReadArc(secondary, header, arcs.Count);
            if (second.From != first.From || second.To != first.To)
            {
                throw secondary.Error(
                    $"this arc joins {second.From} to {second.To}, but in the first file {first.From} to {first.To}. "
                        + "Both must list the same arcs in the same order."
                );
            }

            arcs.Add(new Arc(first.From - 1, first.To - 1, first.Cost, second.Cost));
        }

        RequireEnd(primary, header);
        RequireEnd(secondary, header);
        return (header.Nodes, [.. arcs]);
    }

    /// <summary>Writes one file of the pair, with the cost that <paramref name="costOf"/> picks.</summary>
    public static void Write(TextWriter file, string comment, int nodes, Arc[] arcs, Func<Arc, long> costOf)
    {
        file.Write($"c {comment}\np sp {nodes} {arcs.Length}\n");
        foreach (Arc arc in arcs)
            file.Write(string.Create(CultureInfo.InvariantCulture, $"a {arc.From + 1} {arc.To + 1} {costOf(arc)}\n"));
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
