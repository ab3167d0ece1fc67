using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>All that a <see cref="DatumSurvey"/> needs to know of some fixes and headings.</summary>
/// <param name="Weight">Of the fixes. The next four sums are weighted.</param>
/// <param name="OnMap">Of their places on the map.</param>
/// <param name="OnEarth">Of their places on Earth.</param>
/// <param name="Rotation">Of the <see cref="RotationBetween"/> the two.</param>
/// <param name="SquaredLength">Of the squares of their distances from the map's origin.</param>
/// <param name="Heading">Of unit vectors, one for each heading, along the map's x axis as that heading puts it.</param>
internal readonly record struct SurveySums(
    double Weight,
    Point2 OnMap,
    Point2 OnEarth,
    Point2 Rotation,
    double SquaredLength,
    Point2 Heading
)
{
    public static SurveySums operator +(in SurveySums a, in SurveySums b) =>
        new(
            a.Weight + b.Weight,
            a.OnMap + b.OnMap,
            a.OnEarth + b.OnEarth,
            a.Rotation + b.Rotation,
            a.SquaredLength + b.SquaredLength,
            a.Heading + b.Heading
        );

    public static SurveySums OfFix(Point2 onMap, Point2 onEarth, double weight) =>
        new(
            weight,
            onMap * weight,
            onEarth * weight,
            RotationBetween(onMap, onEarth) * weight,
            onMap.LengthSquared * weight,
            Heading: default
        );

    /// <summary>A vector whose bearing is the angle between two others, and whose length is their product.</summary>
    public static Point2 RotationBetween(Point2 from, Point2 to) => new(from.Dot(to), from.Cross(to));

    /// <summary>The sums as they would be had each pose on the map been taken from a frame to its parent.</summary>
    public SurveySums ToParentOf(Pose2 frame)
    {
        Point2 shift = frame.Position;
        Point2 turned = OnMap.Rotated(frame.Forward);
        return this with
        {
            OnMap = turned + shift * Weight,
            Rotation = RotationBetween(frame.Forward, Rotation) + RotationBetween(shift, OnEarth),
            SquaredLength = SquaredLength + 2 * shift.Dot(turned) + Weight * shift.LengthSquared,
            Heading = RotationBetween(frame.Forward, Heading),
        };
    }
}
