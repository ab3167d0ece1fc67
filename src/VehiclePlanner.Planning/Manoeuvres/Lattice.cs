using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// A search over positions and headings, for the few metres in which the body's shape matters. Its moves are short
/// arcs, forward and backward, and turns on the spot. The caller takes the poses cheapest first, and decides which of
/// them to go on from.
/// </summary>
internal sealed class Lattice
{
    public const int WorkPerPose = 256;

    private const int Headings = 72;
    private const double TurnRadians = Math.Tau / Headings;

    /// <summary>A turn on the spot stays under half a circle, so that its way round is the shorter one.</summary>
    private const int MaxTurnsOnTheSpot = Headings / 2 - 2;

    /// <summary>
    /// Poses within a square of this share of a step count as one. A step then always leaves its square.
    /// </summary>
    private const double SquarePerStep = 0.7;

    // Costs, in metres of driving forward.
    private const double ReverseCostFactor = 2;
    private const double TurnCost = 0.04;
    private const double StopCost = 0.6;

    /// <summary>Driving with no gap at all costs this many times more, which keeps to the middle of a lane.</summary>
    private const double TightCostFactor = 6;

    /// <summary>A gap of this many margins costs nothing.</summary>
    private const double RoomyMargins = 3;

    // A start that lacks the margin may lose this much more of it to the scanner's noise, but never all.
    private const double StartSlackMetres = 0.02;
    private const double MinGapMetres = 0.01;

    private readonly List<Node> nodes = [];
    private readonly PriorityQueue<int, double> open = new();
    private readonly HashSet<(int X, int Y, int Heading, Gear Gear)> closed = [];
    private BodySpace? space;
    private Point2? target;
    private double stepMetres;
    private double minGap;

    // Of the pose that was taken last.
    private double lastGap;

    public enum Gear
    {
        Reverse = -1,

        /// <summary>At the start, and in a turn on the spot.</summary>
        Still = 0,
        Forward = 1,
    }

    public bool MayReverse { get; set; }

    /// <summary>How many poses this search has taken.</summary>
    public int Taken => closed.Count;

    /// <param name="within">What the body must keep clear of.</param>
    /// <param name="start">Where it stands.</param>
    /// <param name="step">The length of a move, in metres.</param>
    /// <param name="toward">A point to search toward; null to search all round.</param>
    public void Begin(BodySpace within, Pose2 start, double step, Point2? toward = null)
    {
        space = within;
        target = toward;
        stepMetres = step;
        double atStart = within.GapAt(start, within.Margin + StartSlackMetres);
        minGap = atStart >= within.Margin ? within.Margin : Math.Max(atStart - StartSlackMetres, MinGapMetres);
        nodes.Clear();
        open.Clear();
        closed.Clear();
        Push(new Node(start, Parent: -1));
    }

    /// <summary>Takes the cheapest pose not yet taken at which the body fits.</summary>
    public bool TryTake(out Node node)
    {
        while (space is not null && open.TryDequeue(out int index, out _))
        {
            node = nodes[index];
            if (closed.Contains(KeyOf(node)))
                continue;
            lastGap = space.GapAt(node.Pose, RoomyMargins * space.Margin);
            if (lastGap < minGap)
                continue;
            closed.Add(KeyOf(node));
            return true;
        }

        node = default;
        return false;
    }

    /// <summary>Offers every move from the pose that was taken last.</summary>
    public void Expand(in Node from)
    {
        Drive(from, Gear.Forward);
        Drive(from, Gear.Reverse);
        for (int turn = -1; turn <= 1; turn += 2)
        {
            int turned = from.Gear == Gear.Still ? from.TurnsOnTheSpot + turn : turn;
            if (Math.Abs(turned) <= MaxTurnsOnTheSpot)
                Push(Moved(from, Gear.Still, turn) with { TurnsOnTheSpot = turned });
        }
    }

    /// <summary>Offers only the moves in one gear.</summary>
    public void Drive(in Node from, Gear gear)
    {
        if (gear == Gear.Reverse && !MayReverse)
            return;
        for (int turn = -1; turn <= 1; turn++)
            Push(Moved(from, gear, turn));
    }

    /// <summary>The way from the start, which is the first of them.</summary>
    public Waypoint[] WaypointsTo(Node last)
    {
        List<Waypoint> backward = [];
        bool stopsHere = false;
        Node node = last;
        for (; node.Parent >= 0; node = nodes[node.Parent])
        {
            if (node.Gear == Gear.Still)
            {
                stopsHere = true;
                continue;
            }

            backward.Add(
                new Waypoint(node.Pose.Position)
                {
                    IsReachedInReverse = node.Gear == Gear.Reverse,
                    IsManoeuvre = true,
                    IsStop = stopsHere,
                }
            );
            stopsHere = nodes[node.Parent].Gear != node.Gear;
        }

        backward.Add(new Waypoint(node.Pose.Position) { IsStop = true });
        backward.Reverse();
        return [.. backward];
    }

    private Node Moved(in Node from, Gear gear, int turn)
    {
        double metres = gear == Gear.Still ? 0 : stepMetres;
        double cost = metres * (gear == Gear.Reverse ? ReverseCostFactor : 1) + TurnCost * Math.Abs(turn);
        double tightness = 1 - lastGap / (RoomyMargins * (space?.Margin ?? 1));
        cost *= 1 + TightCostFactor * tightness * tightness;
        if (gear != from.Gear && from.Gear != Gear.Still)
            cost += StopCost;

        return new Node(from.Pose.Advanced((int)gear * metres, turn * TurnRadians), from.Index)
        {
            Gear = gear,
            Heading = (from.Heading + turn + Headings) % Headings,
            IsTurning = turn != 0,
            Cost = from.Cost + cost,
            Metres = from.Metres + metres,
        };
    }

    private void Push(Node node)
    {
        if (closed.Contains(KeyOf(node)))
            return;

        // Overrating the way to go finds a fair answer much sooner than the best one.
        double toGo = target is { } point ? ReverseCostFactor * node.Pose.Position.DistanceTo(point) : 0;
        open.Enqueue(nodes.Count, node.Cost + toGo);
        nodes.Add(node with { Index = nodes.Count });
    }

    private (int X, int Y, int Heading, Gear Gear) KeyOf(in Node node)
    {
        double side = SquarePerStep * stepMetres;
        return ((int)Math.Floor(node.Pose.X / side), (int)Math.Floor(node.Pose.Y / side), node.Heading, node.Gear);
    }

    /// <summary>A pose, and the move that led to it.</summary>
    public readonly record struct Node(Pose2 Pose, int Parent)
    {
        public int Index { get; init; }

        public Gear Gear { get; init; }

        /// <summary>In turns from the start's heading.</summary>
        public int Heading { get; init; }

        public int TurnsOnTheSpot { get; init; }

        public bool IsTurning { get; init; }

        public double Cost { get; init; }

        /// <summary>Driven since the start.</summary>
        public double Metres { get; init; }
    }
}
