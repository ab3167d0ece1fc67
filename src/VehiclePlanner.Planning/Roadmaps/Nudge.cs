using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// A grid's node, moved within its own square to where a disc has room. That lines what is in the way with nodes, and
/// puts some into gaps that are narrower than the grid.
/// </summary>
/// <param name="Position">The roomiest place found.</param>
/// <param name="Room">Its clearance, or enough of it.</param>
/// <param name="Looks">How many places were tried.</param>
internal readonly record struct Nudge(Point2 Position, double Room, int Looks)
{
    // In spacings. A link between two nodes that only just fit would cut the corner between them.
    private const double SpareRoom = 0.1;

    // In spacings. The strides halve, and add up to less than half a spacing, so no two nodes can meet.
    private const double FirstStride = 0.26;
    private const int Strides = 4;

    /// <param name="around">What is in the way.</param>
    /// <param name="node">Where the grid puts the node.</param>
    /// <param name="step">From one of the grid's columns to the next.</param>
    /// <param name="radius">Of the disc.</param>
    public static Nudge ToRoom(Surroundings around, Point2 node, Point2 step, double radius)
    {
        double wanted = radius + SpareRoom * step.Length;
        var best = new Nudge(node, around.ClearanceAt(node, wanted), Looks: 1);
        Point2 stride = step * FirstStride;
        for (int count = 0; count < Strides && best.Room < wanted; count++)
        {
            best = best.RoomiestBeside(around, stride, wanted);

            // All the strides to come reach less than 1.5 times this one's length.
            bool isHopeless = best.Room <= 0 || best.Room + 1.5 * stride.Length < radius;
            if (isHopeless)
                break;
            stride *= 0.5;
        }

        return best;
    }

    private Nudge RoomiestBeside(Surroundings around, Point2 stride, double wanted)
    {
        Nudge best = this;
        int looks = Looks;
        for (int dy = -1; dy <= 1; dy++)
        {
            for (int dx = -1; dx <= 1; dx++)
            {
                Point2 beside = Position + new Point2(dx, dy).Rotated(stride);
                double room = around.ClearanceAt(beside, wanted);
                looks++;
                if (room > best.Room)
                    best = new Nudge(beside, room, looks);
            }
        }

        return best with
        {
            Looks = looks,
        };
    }
}
