using VehiclePlanner.Maps;
using Bead = VehiclePlanner.Planning.BandMesh.Bead;
using Row = VehiclePlanner.Planning.BoundedChain.Row;

namespace VehiclePlanner.Planning;

/// <summary>
/// Improves a route in a cost that has no edges, by Newton's method on how far each point moves sideways. A point's
/// cost depends only on its two neighbours, so a step takes time in proportion to the points.
/// </summary>
internal sealed class ElasticBand : IRouteImprover
{
    private const int MaxSteps = 12;
    private const double MinStepShare = 0.1;

    /// <summary>After a step that gains less than this share of the cost, the next would gain next to nothing.</summary>
    private const double SettledShare = 1e-3;

    private const double SettledGrowth = 1.25;

    /// <summary>The share of the cost that one straight leg may lose against the curve that it stands for.</summary>
    private const double LossPerLeg = 2.4e-5;

    /// <summary>The level's derivatives are taken over this share of a leg.</summary>
    private const double ProbeShare = 0.02;

    /// <summary>The clearance's slope is taken over this share of the clearance.</summary>
    private const double RoomProbeShare = 0.05;

    /// <summary>An obstacle bounds a move only if it lies to the side by this cosine or more.</summary>
    private const double MinRoomSlope = 0.2;

    // One step goes no farther than these shares of the route's length, of the radius of the bend that the price asks
    // for, and of the clearance into an obstacle.
    private const double MaxMoveShare = 0.05;
    private const double MaxMoveRadii = 0.4;
    private const double MaxIntrusionShare = 0.5;

    /// <summary>Heading straight for a threat bends nothing, but needs short legs too.</summary>
    private const double RidgeShare = 0.15;

    /// <summary>A grid with this many steps along the route is fine enough to lose nothing that counts.</summary>
    private const double MinStepsAlong = 1500;

    private const int WorkPerPoint = 24;

    private readonly BandMesh mesh = new();
    private readonly BoundedChain chain = new(IRouteImprover.MaxPoints);
    private readonly Frame[] frames = GC.AllocateUninitializedArray<Frame>(IRouteImprover.MaxPoints);
    private readonly Point2[] outline = GC.AllocateUninitializedArray<Point2>(IRouteImprover.MaxPoints);
    private Ground ground;

    // Distance + weight × exposure, before the last step.
    private double cost;

    public bool TryLoad(in Ground ground, ReadOnlySpan<Point2> route, bool isRough)
    {
        this.ground = ground;
        return mesh.TryLoad(ground, route, isRough);
    }

    public bool TrySettle(double weight)
    {
        for (int step = 0; step < MaxSteps; step++)
        {
            Span<Bead> beads = mesh.Beads;
            if (ground.Effort.IsSpentAfter(beads.Length * (WorkPerPoint + ground.Field.WorkPerSegment)))
                return false;

            Span<Row> rows = chain.Rows(beads.Length);
            Survey(beads, weight);
            Differentiate(beads, rows);
            if (!double.IsFinite(cost))
                return false;
            for (int index = 1; index < beads.Length - 1; index++)
                Bound(ref beads[index], frames[index], ref rows[index]);
            BoundedChain.Solve(rows);
            if (TryStep(beads, rows) is not { } gain)
                return false;

            // Points that were just added lie on the old legs.
            if (gain < SettledShare * cost && mesh.Beads.Length <= SettledGrowth * beads.Length)
                break;
        }

        return true;
    }

    public ReadOnlySpan<Point2> Outline()
    {
        double coarse = ground.StepsPerMetre / 10;
        ReadOnlySpan<Point2> route = coarse * mesh.Length >= MinStepsAlong ? Outline(coarse) : [];
        return route.IsEmpty ? Outline(ground.StepsPerMetre) : route;
    }

    /// <param name="stepsInTheOpen">The grid for points that are well away from obstacles, in steps a metre.</param>
    private ReadOnlySpan<Point2> Outline(double stepsInTheOpen)
    {
        Span<Bead> beads = mesh.Beads;
        outline[0] = beads[0].Position;
        int count = 1;
        int from = 0;
        while (from < beads.Length - 1)
        {
            int to = FarthestNearlyStraight(beads, from);
            while (!IsLeg(outline[count - 1], SnappedAt(beads, to, stepsInTheOpen), skipsPoints: to > from + 1))
            {
                if (to == from + 1)
                    return [];
                to--;
            }

            outline[count] = SnappedAt(beads, to, stepsInTheOpen);
            count++;
            from = to;
        }

        return outline.AsSpan(0, count);
    }

    private bool IsLeg(Point2 from, Point2 to, bool skipsPoints) =>
        skipsPoints ? ground.IsShortcut(from, to) : ground.IsClear(from, to);

    private Point2 SnappedAt(Span<Bead> beads, int index, double stepsInTheOpen)
    {
        if (index == beads.Length - 1)
            return beads[index].Position;
        bool isInTheOpen = beads[index].Room > 2 * mesh.WantedRoom;
        return Ground.Snap(beads[index].Position, isInTheOpen ? stepsInTheOpen : ground.StepsPerMetre);
    }

    /// <summary>A chord across a best curve loses about as much as it is shorter, at the price there.</summary>
    private int FarthestNearlyStraight(Span<Bead> beads, int from)
    {
        double along = beads[from].Position.DistanceTo(beads[from + 1].Position);
        int to = from + 1;
        for (; to < beads.Length - 1; to++)
        {
            along += beads[to].Position.DistanceTo(beads[to + 1].Position);
            double shortening = along - beads[from].Position.DistanceTo(beads[to + 1].Position);
            if (shortening * beads[to].Price > LossPerLeg * cost)
                break;
        }

        return to;
    }

    /// <summary>Finds each leg's direction, each point's way to move, and how the price changes that way.</summary>
    private void Survey(Span<Bead> beads, double weight)
    {
        ExposureField field = ground.Field;
        for (int index = 0; index < beads.Length; index++)
        {
            Point2 point = beads[index].Position;
            double level = field.LevelAt(point);
            beads[index].Price = 1 + weight * level;
            ref Frame frame = ref frames[index];
            frame = new Frame { Origin = point };
            if (index == beads.Length - 1)
                break;

            Point2 leg = beads[index + 1].Position - point;
            frame.Length = leg.Length;
            frame.InverseLength = 1 / frame.Length;
            frame.Direction = leg * frame.InverseLength;
            if (index == 0)
                continue;

            Point2 ahead = frames[index - 1].Direction + frame.Direction;
            frame.Left = new Point2(-ahead.Y, ahead.X) * (1 / ahead.Length);
            double probe = ProbeShare * frame.Length;
            double perProbe = frame.InverseLength / ProbeShare;
            double toTheLeft = field.LevelAt(point + frame.Left * probe);
            double toTheRight = field.LevelAt(point - frame.Left * probe);
            frame.PriceSlope = weight * (toTheLeft - toTheRight) * perProbe / 2;
            frame.PriceCurve = weight * (toTheLeft + toTheRight - 2 * level) * perProbe * perProbe;
            if (ground.Berth.Surcharge > 0 && beads[index].Room < ground.Berth.Wanted + ground.Berth.Grain)
                AddSurcharge(ref beads[index], ref frame);
        }
    }

    private void AddSurcharge(ref Bead bead, ref Frame frame)
    {
        Berth berth = ground.Berth;
        double here = berth.FactorAt(bead.Room);
        double toTheLeft = berth.FactorAt(mesh.RoomAt(bead.Position + frame.Left * berth.Grain));
        double toTheRight = berth.FactorAt(mesh.RoomAt(bead.Position - frame.Left * berth.Grain));
        double slope = (toTheLeft - toTheRight) / (2 * berth.Grain);
        double curve = (toTheLeft + toTheRight - 2 * here) / (berth.Grain * berth.Grain);
        frame.PriceCurve = frame.PriceCurve * here + bead.Price * curve;
        frame.PriceSlope = frame.PriceSlope * here + bead.Price * slope;
        bead.Price *= here;
    }

    /// <summary>A leg costs its length times the mean price at its ends. This adds up the derivatives of that.</summary>
    private void Differentiate(Span<Bead> beads, Span<Row> rows)
    {
        rows.Clear();
        cost = 0;
        for (int index = 0; index < beads.Length - 1; index++)
        {
            ref Frame from = ref frames[index];
            ref Frame to = ref frames[index + 1];
            double price = (beads[index].Price + beads[index + 1].Price) / 2;
            double halfLength = from.Length / 2;
            double stiffness = price * from.InverseLength;
            cost += price * from.Length;

            // How a move of each end lengthens the leg, and how it turns it.
            double fromStretch = -from.Direction.Dot(from.Left);
            double toStretch = from.Direction.Dot(to.Left);
            double fromTurn = from.Direction.Cross(from.Left);
            double toTurn = from.Direction.Cross(to.Left);

            rows[index].Slope += fromStretch * price + halfLength * from.PriceSlope;
            rows[index + 1].Slope += toStretch * price + halfLength * to.PriceSlope;
            rows[index].Diagonal += DiagonalPart(from, fromStretch, stiffness * fromTurn * fromTurn, halfLength);
            rows[index + 1].Diagonal += DiagonalPart(to, toStretch, stiffness * toTurn * toTurn, halfLength);
            rows[index].ToNext =
                (fromStretch * to.PriceSlope + toStretch * from.PriceSlope) / 2 - stiffness * fromTurn * toTurn;
        }
    }

    /// <summary>Never so low that the route would leap off a ridge.</summary>
    private static double DiagonalPart(in Frame end, double stretch, double fromTurning, double halfLength)
    {
        double fromPrice = stretch * end.PriceSlope + halfLength * double.MaxNative(end.PriceCurve, 0);
        return fromTurning + double.MaxNative(fromPrice, -fromTurning / 2);
    }

    /// <summary>Keeps a point's move to where the derivatives hold, and out of the obstacle beside it.</summary>
    private void Bound(ref Bead bead, in Frame frame, ref Row row)
    {
        double perPrice = 1 / bead.Price;
        double curvature = frame.PriceSlope * perPrice;
        double squaredCurvature = curvature * curvature + RidgeShare * Math.Abs(frame.PriceCurve) * perPrice;
        bead.Bend = bead.Price * squaredCurvature / (24 * LossPerLeg * cost);

        double slack = double.MaxNative(bead.Room - mesh.WantedRoom, 0);
        double maxMove = double.MinNative(slack + MaxIntrusionShare * ground.Scale, MaxMoveShare * mesh.Length);
        if (maxMove * maxMove * squaredCurvature > MaxMoveRadii * MaxMoveRadii)
            maxMove = MaxMoveRadii / Math.Sqrt(squaredCurvature);
        row.Low = -maxMove;
        row.High = maxMove;
        if (slack > ground.Scale)
            return;

        double probe = RoomProbeShare * ground.Scale;
        double roomSlope = (mesh.RoomAt(bead.Position + frame.Left * probe) - bead.Room) / probe;
        if (Math.Abs(roomSlope) < MinRoomSlope)
            return;
        double toObstacle = Math.Clamp(-slack / roomSlope, -maxMove, maxMove);
        if (roomSlope > 0)
            row.Low = toObstacle;
        else
            row.High = toObstacle;

        // A point that is pressed against an obstacle most likely stays there.
        row.IsOnBound = Math.Abs(toObstacle) < probe / 8 && row.Slope * roomSlope > 0;
        row.Value = row.IsOnBound ? toObstacle : 0;
    }

    /// <summary>A step that drags a leg deep into an obstacle is tried again, shorter.</summary>
    /// <returns>Roughly twice what the whole step would gain, or null if none could be taken.</returns>
    private double? TryStep(Span<Bead> beads, Span<Row> rows)
    {
        double gain = Move(beads, rows, share: 1);
        for (double share = 0.5; !mesh.TryRespace(); share /= 2)
        {
            if (share < MinStepShare)
                return null;
            Move(beads, rows, share);
        }

        return gain;
    }

    private double Move(Span<Bead> beads, Span<Row> rows, double share)
    {
        double gain = 0;
        for (int index = 1; index < beads.Length - 1; index++)
        {
            double move = share * rows[index].Value;
            if (move != 0 && mesh.TryMove(ref beads[index], frames[index].Origin + frames[index].Left * move))
                gain -= rows[index].Slope * move;
        }

        return gain;
    }

    /// <summary>A point's surroundings, and the leg that starts at it.</summary>
    private struct Frame
    {
        public Point2 Origin;
        public Point2 Direction;
        public double Length;
        public double InverseLength;

        /// <summary>The way that the point moves. It is zero at the route's ends.</summary>
        public Point2 Left;

        public double PriceSlope;
        public double PriceCurve;
    }
}
