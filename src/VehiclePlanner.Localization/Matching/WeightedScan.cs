using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// A scan, and how much each of its echoes tells of the place. An echo counts by the length of surface that it stands
/// for, so a bystander counts for little. It counts more if few others face its way: in a corridor it is the door
/// frames that say where one is, and not the walls.
/// </summary>
internal sealed class WeightedScan
{
    // Bounds on the length that an echo stands for. Far echoes are sparse, but they are also the least sure.
    private const double MinLengthMetres = 0.035;
    private const double MaxLengthMetres = 0.1;

    /// <summary>Directions rarer than this share count no more for it, which limits the gain to four.</summary>
    private const double RarestShare = 1.0 / 16;

    private readonly Point2[] normals = new Point2[LaserScan.MaxBeams];
    private readonly double[] weights = new double[LaserScan.MaxBeams];

    public Cloud Cloud { get; } = new();

    public int Count => Cloud.Count;

    /// <summary>Zero where an echo's neighbours show no surface.</summary>
    public ReadOnlySpan<Point2> Normals => normals.AsSpan(0, Count);

    /// <summary>They add up to one.</summary>
    public ReadOnlySpan<double> Weights => weights.AsSpan(0, Count);

    public WeightedScan Fill(Cloud cloud)
    {
        Cloud.CopyFrom(cloud);
        for (int index = 0; index < Count; index++)
        {
            double range = cloud.Echoes[index].Point.DistanceTo(cloud.Origin);
            normals[index] = cloud.NormalAt(index) ?? default;
            weights[index] = Math.Clamp(range * cloud.BeamStep, MinLengthMetres, MaxLengthMetres);
        }

        Normalize();
        FavourRareDirections();
        Normalize();
        return this;
    }

    public void CopyFrom(WeightedScan other)
    {
        Cloud.CopyFrom(other.Cloud);
        other.Normals.CopyTo(normals);
        other.Weights.CopyTo(weights);
    }

    private void Normalize()
    {
        double sum = 0;
        foreach (double weight in Weights)
            sum += weight;
        for (int index = 0; index < Count; index++)
            weights[index] /= sum;
    }

    private void FavourRareDirections()
    {
        // With their angles doubled, opposite normals add up. The mean points the way that most surfaces face.
        Point2 doubledSum = default;
        double surfaceWeight = 0;
        for (int index = 0; index < Count; index++)
        {
            doubledSum += normals[index].Rotated(normals[index]) * weights[index];
            surfaceWeight += normals[index].LengthSquared * weights[index];
        }

        for (int index = 0; index < Count; index++)
        {
            if (normals[index] == default)
                continue;
            double share = (1 + doubledSum.Dot(normals[index].Rotated(normals[index])) / surfaceWeight) / 2;
            weights[index] /= Math.Sqrt(Math.Max(share, RarestShare));
        }
    }
}
