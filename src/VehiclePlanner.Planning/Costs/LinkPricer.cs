using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// Keeps the costs of a roadmap's links up to date in its graph. Each block of links remembers what it was priced for,
/// so a query redoes only what has changed, and carries on from one that ran out of time.
/// </summary>
internal sealed class LinkPricer
{
    private readonly CostGraph graph;
    private readonly (int Forward, int Backward)[] arcsOfLink;
    private readonly LinkBlock block;
    private readonly ClosedLinks closed;
    private readonly KeptTerms fewTerms;
    private readonly SummedTerms manyTerms;
    private readonly ExposureField?[] fieldOfBlock;
    private readonly long[] exposures = new long[LinkBlock.Size];

    public LinkPricer(Roadmap roadmap, CostGraph graph, (int Forward, int Backward)[] arcsOfLink)
    {
        this.graph = graph;
        this.arcsOfLink = arcsOfLink;
        block = new LinkBlock(roadmap);
        closed = new ClosedLinks(roadmap, block.BlockCount);
        fewTerms = new KeptTerms(block.BlockCount);
        manyTerms = new SummedTerms(block.BlockCount);
        fieldOfBlock = new ExposureField?[block.BlockCount];
    }

    /// <returns>False if time ran out.</returns>
    public bool Price(ExposureField field, ObstacleSet obstacles, Deadline deadline)
    {
        if (!field.Prepare(deadline) || deadline.IsOverAfter(closed.Notice(obstacles)))
            return false;
        ILinkExposures store = StoreFor(field);
        for (int number = 0; number < fieldOfBlock.Length; number++)
        {
            ExposureField? held = fieldOfBlock[number];
            if (held == field && !closed.IsStale(number))
                continue;
            block.Load(number);
            bool isHeldHere = held is not null && StoreFor(held) == store;
            if (held != field && !store.TryUpdate(block, isHeldHere ? held : null, field, deadline))
                return false;
            fieldOfBlock[number] = field;

            int work = closed.IsStale(number) ? closed.Check(block, obstacles) : 0;
            store.Read(block, field, exposures.AsSpan(0, block.Count));
            WriteArcs();
            if (deadline.IsOverAfter(work + block.Count))
                return false;
        }

        return true;
    }

    private ILinkExposures StoreFor(ExposureField field) =>
        field.Terms.Length <= KeptTerms.MaxTerms ? fewTerms : manyTerms;

    private void WriteArcs()
    {
        ReadOnlySpan<bool> isClosed = closed.In(block);
        ReadOnlySpan<(int Forward, int Backward)> arcs = arcsOfLink.AsSpan(block.First, isClosed.Length);
        ReadOnlySpan<double> lengths = block.Lengths.AsSpan(0, isClosed.Length);
        ReadOnlySpan<long> costs = exposures.AsSpan(0, isClosed.Length);
        long[] primary = graph.Primary;
        long[] secondary = graph.Secondary;
        for (int link = 0; link < isClosed.Length; link++)
        {
            long distance = Units.OfDistance(lengths[link]);
            long exposure = costs[link];
            if (isClosed[link] || exposure >= CostGraph.Infinite)
            {
                distance = CostGraph.Infinite;
                exposure = CostGraph.Infinite;
            }

            (int forward, int backward) = arcs[link];
            primary[forward] = distance;
            primary[backward] = distance;
            secondary[forward] = exposure;
            secondary[backward] = exposure;
        }
    }
}
