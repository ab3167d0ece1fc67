using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// The points of an <see cref="ElasticBand"/>. They are kept a little outside the clearance, and close enough together
/// that the free discs round them cover every leg. So they crowd at corners and bends, and thin out elsewhere.
/// </summary>
internal sealed class BandMesh
{
    // Points keep this share of the route's length beyond the clearance, but no less and no more than these shares of
    // the clearance itself. With less to spare a corner would need more points.
    private const double SpareShareOfLength = 3e-4;
    private const double MinSpareShare = 0.005;
    private const double MaxSpareShare = 0.03;

    private const double MinLegs = 8;

    /// <summary>A leg of this share of the clearance is not split again.</summary>
    private const double MinLegShare = 0.02;

    /// <summary>Two legs become one only if that is this much shorter than it may be, or it would soon split.</summary>
    private const double MergeShare = 0.85;

    /// <summary>Looking farther for the LIDAR's obstacles costs more than the points that it saves.</summary>
    private const double ObstacleSightMetres = 3;

    private const int MaxPushes = 4;

    private Bead[] beads = GC.AllocateUninitializedArray<Bead>(IRouteImprover.MaxPoints);
    private Bead[] rebuilt = GC.AllocateUninitializedArray<Bead>(IRouteImprover.MaxPoints);
    private int count;
    private int rebuiltCount;
    private Ground ground;
    private double maxLeg;
    private double sight;

    // The clearance that a leg needs to stay clear when its ends are snapped.
    private double legRoom;

    public Span<Bead> Beads => beads.AsSpan(0, count);

    /// <summary>The clearance that the points aim to keep.</summary>
    public double WantedRoom { get; private set; }

    /// <summary>Of the route as it was loaded, in metres.</summary>
    public double Length { get; private set; }

    public bool TryLoad(in Ground newGround, ReadOnlySpan<Point2> route, bool isRough)
    {
        ground = newGround;
        Length = Polyline.Length(route);
        if (route.Length > beads.Length || Length == 0)
            return false;

        double spare = Math.Clamp(
            SpareShareOfLength * Length,
            MinSpareShare * ground.Scale,
            MaxSpareShare * ground.Scale
        );
        legRoom = ground.Radius + 1 / ground.StepsPerMetre;
        WantedRoom = legRoom + spare;
        maxLeg = Length / MinLegs;
        sight = ground.Berth.Wanted + ObstacleSightMetres;
        count = route.Length;
        for (int index = 0; index < count; index++)
            beads[index] = new Bead { Position = route[index], Price = 1 };
        Place(ref beads[0], route[0], RoomAt(route[0]));
        Place(ref beads[count - 1], route[^1], RoomAt(route[^1]));
        for (int index = 1; index < count - 1; index++)
        {
            // A polished route has no points to spare, so each claims a bend that just needs it.
            double bothLegs = route[index - 1].DistanceTo(route[index + 1]);
            beads[index].Bend = isRough ? 0 : 1 / (bothLegs * bothLegs * bothLegs);
            if (!TryMove(ref beads[index], route[index]))
                return false;
        }

        return TryRespace();
    }

    public double RoomAt(Point2 point) =>
        ground.Around.Obstacles.IsEmpty ? ground.Around.Map.At(point) : ground.Around.ClearanceAt(point, sight);

    /// <summary>Moves a point to a place, or to the nearest one with room. It stays if there is none.</summary>
    public bool TryMove(ref Bead bead, Point2 to)
    {
        double room = RoomAt(to);
        double nearlyWanted = WantedRoom - (WantedRoom - legRoom) / 4;
        if (room < nearlyWanted)
            room = PushOut(ref to, room, nearlyWanted);
        if (room < ground.Radius || room == 0)
            return false;
        Place(ref bead, to, room);
        return true;
    }

    /// <summary>Drops the points that are not needed, and adds those that are.</summary>
    public bool TryRespace()
    {
        rebuilt[0] = beads[0];
        rebuiltCount = 1;
        for (int index = 1; index < count; index++)
        {
            bool isSpare = index < count - 1 && IsSpare(rebuilt[rebuiltCount - 1], beads[index], beads[index + 1]);
            if (!isSpare && !TryExtendTo(beads[index]))
                return false;
        }

        Bead[] old = beads;
        beads = rebuilt;
        rebuilt = old;
        count = rebuiltCount;
        return true;
    }

    private void Place(ref Bead bead, Point2 position, double room)
    {
        bead.Position = position;
        bead.Room = room;

        // Within the berth, a leg keeps nearly the room that its ends have.
        double kept = double.MaxNative(double.MinNative(room - (WantedRoom - legRoom), ground.Berth.Room), legRoom);
        bead.Reach = room > kept ? Math.Sqrt(room * room - kept * kept) : 0;
    }

    /// <summary>Climbs the slope of the clearance. In a narrow gap it ends near the middle.</summary>
    /// <returns>The room at the new place.</returns>
    private double PushOut(ref Point2 point, double room, double enough)
    {
        double probe = WantedRoom - legRoom;
        double share = 1;
        for (int push = 0; push < MaxPushes && room < enough; push++)
        {
            var uphill = new Point2(
                RoomAt(point + new Point2(probe, 0)) - room,
                RoomAt(point + new Point2(0, probe)) - room
            );
            if (uphill == default)
                break;
            Point2 pushed = point + uphill * (share * (WantedRoom - room) / uphill.Length);
            double roomThere = RoomAt(pushed);
            if (roomThere <= room)
            {
                share /= 3;
                continue;
            }

            point = pushed;
            room = roomThere;
        }

        return room;
    }

    private bool IsSpare(in Bead before, in Bead bead, in Bead after)
    {
        // Points that moved past each other leave a fold. A sharp corner round an obstacle looks the same, but is large.
        Point2 arriving = bead.Position - before.Position;
        Point2 leaving = after.Position - bead.Position;
        if (arriving.Dot(leaving) <= 0 && Math.Min(arriving.Length, leaving.Length) < bead.Room)
            return true;
        double length = before.Position.DistanceTo(after.Position) / MergeShare;
        return MayBeOneLeg(before, after, length) && bead.Bend * length * length * length <= 1;
    }

    private bool MayBeOneLeg(in Bead from, in Bead to, double length) =>
        length <= from.Reach + to.Reach
        && length <= maxLeg
        && (from.Bend + to.Bend) / 2 * length * length * length <= 1;

    /// <summary>Adds a point to the rebuilt route, and before it as many as the leg to it needs.</summary>
    private bool TryExtendTo(in Bead to)
    {
        while (rebuiltCount < rebuilt.Length)
        {
            ref Bead from = ref rebuilt[rebuiltCount - 1];
            double length = from.Position.DistanceTo(to.Position);
            if (length <= MinLegShare * ground.Scale || MayBeOneLeg(from, to, length))
            {
                rebuilt[rebuiltCount] = to;
                rebuiltCount++;
                return true;
            }

            // If the free discs leave a stretch uncovered, its middle is where an obstacle may be.
            bool isCovered = length <= from.Reach + to.Reach;
            double share = isCovered ? 0.5 : Math.Clamp(0.5 + (from.Reach - to.Reach) / (2 * length), 0.2, 0.8);
            var middle = new Bead { Bend = (from.Bend + to.Bend) / 2, Price = (from.Price + to.Price) / 2 };
            if (!TryMove(ref middle, from.Position.Toward(to.Position, share)))
                return false;

            // A point that was pushed far aside brings the two no closer.
            double longerPart = Math.Max(
                from.Position.DistanceTo(middle.Position),
                to.Position.DistanceTo(middle.Position)
            );
            if (longerPart > 0.95 * length || !TryExtendTo(middle))
                return false;
        }

        return false;
    }

    internal struct Bead
    {
        public Point2 Position;

        /// <summary>The clearance there.</summary>
        public double Room;

        /// <summary>Two points whose reaches add up to their distance have a clear leg between them.</summary>
        public double Reach;

        /// <summary>What a metre there costs: 1 + weight × level.</summary>
        public double Price;

        /// <summary>A leg there is too coarse for the bend once this, times its length cubed, passes 1.</summary>
        public double Bend;
    }
}
