using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// The exposure on a map: the sum of a term for each threat, exposure zone and layer. Once prepared it never changes,
/// and any thread may read it.
/// </summary>
internal sealed class ExposureField
{
    private readonly OccupancyGrid map;
    private readonly ExposureTerm[] terms;
    private readonly FieldOfView[] views;

    public ExposureField(OccupancyGrid map, IEnumerable<Threat> threats)
        : this(map, new ExposureSources([.. threats])) { }

    public ExposureField(OccupancyGrid map, IEnumerable<Threat> threats, ExposureField? earlier)
        : this(map, new ExposureSources([.. threats]), earlier) { }

    /// <summary>Takes all the memory that it needs, so that a query on it allocates nothing.</summary>
    public ExposureField(OccupancyGrid map, ExposureSources sources)
        : this(map, sources, earlier: null)
    {
        foreach (ExposureTerm term in terms)
            term.TakeMemory();
    }

    /// <summary>
    /// Leaves the memory for viewsheds and tables to <see cref="Prepare"/>, so that the control loop can call it.
    /// </summary>
    /// <param name="map">Its walls and its terrain give cover.</param>
    /// <param name="sources">In the map's frame.</param>
    /// <param name="earlier">A prepared field. What an observer sees is taken from it, if it has not moved.</param>
    public ExposureField(OccupancyGrid map, ExposureSources sources, ExposureField? earlier)
    {
        this.map = map;
        Sources = sources;
        terms =
        [
            .. sources.Threats.Select(threat => TermOf(threat, earlier)),
            .. sources.Zones.Where(zone => zone.Kind == ZoneKind.Exposure).Select(zone => new ZoneTerm(zone)),
            .. sources.Layers.Select(layer => new LayerTerm(layer)),
        ];
        views = [.. sources.Threats.Select(threat => new FieldOfView(threat))];
        WorkPerSegment = 1 + terms.Sum(term => term.WorkPerSegment);
        HasEdges = terms.Any(term => term.HasEdges);
    }

    public ExposureSources Sources { get; }

    public IReadOnlyList<Threat> Threats => Sources.Threats;

    /// <summary>One for each threat, in their order. Then come the exposure zones and the layers.</summary>
    public ReadOnlySpan<ExposureTerm> Terms => terms;

    /// <summary>Roughly what one arc costs to integrate, in the units of <see cref="Deadline"/>.</summary>
    public int WorkPerSegment { get; }

    /// <summary>Whether the level jumps anywhere, as it does at the edge of a shadow, a sector or a zone.</summary>
    public bool HasEdges { get; }

    /// <summary>
    /// Whether some threats are overstated, only because their cover or their mean is not yet known.
    /// </summary>
    public bool IsProvisional { get; private init; }

    /// <summary>Makes a field and prepares it, however long that takes.</summary>
    public static ExposureField Prepared(OccupancyGrid map, ExposureSources sources)
    {
        var field = new ExposureField(map, sources, earlier: null);
        field.Prepare(new Deadline(LibraryClock.Instance).Start());
        return field;
    }

    /// <summary>
    /// A field that can be read at once, and never understates this one. It is this field itself if there is nothing
    /// to prepare. Ask for it before another thread begins to prepare this one.
    /// </summary>
    public ExposureField UntilPrepared()
    {
        if (Array.TrueForAll(terms, term => term.IsPrepared))
            return this;
        Threat[] known = [.. Threats.Select((threat, index) => terms[index].IsPrepared ? threat : threat.AtWorst())];
        return new ExposureField(map, Sources with { Threats = known }, this) { IsProvisional = true };
    }

    /// <summary>
    /// Works out what each observer sees, and the mean of each uncertain threat. If time runs out it returns false, and
    /// the next call carries on.
    /// </summary>
    public bool Prepare(Deadline deadline)
    {
        foreach (ExposureTerm term in terms)
        {
            if (!term.Prepare(deadline))
                return false;
        }

        return true;
    }

    /// <summary>Exposure per metre at a point.</summary>
    public double LevelAt(Point2 point)
    {
        double level = 0;
        foreach (ExposureTerm term in terms)
            level += term.LevelAt(point);
        return level;
    }

    /// <summary>The exposure of a straight segment.</summary>
    public double Along(Point2 from, Point2 to)
    {
        double length = from.DistanceTo(to);
        double sum = 0;
        foreach (ExposureTerm term in terms)
            sum += term.Along(from, to, length);
        return sum;
    }

    /// <summary>
    /// Whether a threat at its given position has a point within its range, its sector and its sight.
    /// </summary>
    /// <param name="index">Among <see cref="Threats"/>.</param>
    /// <param name="point">In the map frame.</param>
    public bool Sees(int index, Point2 point)
    {
        if (!views[index].Contains(point - Threats[index].Position))
            return false;
        return terms[index] is not ObserverTerm observer || observer.HasSightOf(point);
    }

    private ExposureTerm TermOf(Threat threat, ExposureField? earlier)
    {
        Threat uncovered = threat with { LineOfSight = false, Height = Threat.DefaultHeightMetres };
        ExposureTerm inSight = threat.IsUncertain
            ? new UncertainTerm(uncovered, earlier?.TableFor(uncovered))
            : new ThreatTerm(uncovered);
        if (!threat.LineOfSight)
            return inSight;
        ExposureField? onSameMap = earlier?.map == map ? earlier : null;
        return new ObserverTerm(map, threat, inSight, Sources.TargetHeight, eye => onSameMap?.ViewshedFor(eye));
    }

    private Viewshed? ViewshedFor(Eye eye) =>
        terms
            .OfType<ObserverTerm>()
            .Select(observer => observer.ViewshedFor(eye))
            .FirstOrDefault(viewshed => viewshed is not null);

    private MeanLevel? TableFor(Threat threat) =>
        terms
            .Select(term => term is ObserverTerm observer ? observer.InSight : term)
            .OfType<UncertainTerm>()
            .Select(term => term.TableFor(threat))
            .FirstOrDefault(table => table is not null);
}
