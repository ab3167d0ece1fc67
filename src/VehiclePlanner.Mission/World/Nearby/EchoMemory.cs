using System.Runtime.InteropServices;
using VehiclePlanner.Maps;
using CellKey = (int X, int Y);

namespace VehiclePlanner.Mission;

/// <summary>
/// The echoes near the vehicle, in the odometry frame. One stays until beams pass through it, so a post is still there
/// once it is beside the tail, where the scanner cannot see.
/// </summary>
internal sealed class EchoMemory(Footprint body, SeenGround ground)
{
    public const int Capacity = 8192;

    /// <summary>Echoes are taken, and looked for again, within this range.</summary>
    public const double RangeMetres = 4;

    /// <summary>One echo is kept for each square of this side.</summary>
    private const double CellMetres = 0.04;

    /// <summary>As far as the vehicle can back over ground that it remembers.</summary>
    private const double KeptWithinMetres = 13;

    /// <summary>Whoever walked out of sight will have walked on. Where they were then counts as unseen.</summary>
    private const double WalkerSeconds = 5;

    // It takes several scans that pass through an echo to erase it, since a thin thing slips between the beams.
    private const int MissesToErase = 4;
    private const double BeyondMetres = 0.02;

    private readonly Dictionary<CellKey, Entry> entries = new(Capacity);

    public void Clear() => entries.Clear();

    public void Add(Point2 point, double time, bool isWalking)
    {
        CellKey key = ((int)Math.Floor(point.X / CellMetres), (int)Math.Floor(point.Y / CellMetres));
        if (entries.Count < Capacity || entries.ContainsKey(key))
            entries[key] = new Entry(point, time, time + (isWalking ? WalkerSeconds : SeenGround.MemorySeconds));
    }

    /// <summary>
    /// Erases what a scan has seen through, and what is too old or too far, ahead of adding its echoes.
    /// </summary>
    public void Review(PlacedScan placed, Pose2 vehicle)
    {
        // What is near must always find room.
        double keptWithin = entries.Count > Capacity / 2 ? RangeMetres : KeptWithinMetres;
        Point2 intoBody = Point2.Polar(1, -vehicle.Yaw);
        foreach (CellKey key in entries.Keys)
        {
            ref Entry entry = ref CollectionsMarshal.GetValueRefOrNullRef(entries, key);
            Point2 inBody = (entry.Point - vehicle.Position).Rotated(intoBody);
            bool isInRange = inBody.LengthSquared < RangeMetres * RangeMetres;
            if (isInRange && placed.PassesThrough(entry.Point, asideMetres: 0, BeyondMetres))
                entry.Misses++;

            bool isLost = placed.Scan.Time > entry.ExpiresAt || inBody.LengthSquared > keptWithin * keptWithin;
            if (isLost)
                ground.Forget(entry.Point);
            if (isLost || entry.Misses >= MissesToErase || body.Covers(inBody))
                entries.Remove(key);
        }
    }

    /// <summary>Copies the echoes around a pose into its frame.</summary>
    /// <returns>How many there are.</returns>
    public int CopyAround(Pose2 vehicle, double withinMetres, double seenSince, Span<Point2> into)
    {
        int count = 0;
        Point2 intoBody = Point2.Polar(1, -vehicle.Yaw);
        foreach (Entry entry in entries.Values)
        {
            Point2 offset = entry.Point - vehicle.Position;
            if (offset.LengthSquared > withinMetres * withinMetres || entry.SeenAt < seenSince)
                continue;
            into[count] = offset.Rotated(intoBody);
            count++;
        }

        return count;
    }

    private record struct Entry(Point2 Point, double SeenAt, double ExpiresAt)
    {
        public int Misses { get; set; }
    }
}
