namespace VehiclePlanner.Maps;

/// <summary>A point as people give it: in the map frame, or by its place on Earth.</summary>
/// <param name="Point">It means nothing if there is a <paramref name="OnEarth"/>.</param>
/// <param name="OnEarth">Null if it was given in the map frame.</param>
internal readonly record struct GivenPoint(Point2 Point, LatLon? OnEarth = null)
{
    public static GivenPoint Read(Field section)
    {
        bool hasPoint = (section.Optional("x") ?? section.Optional("y")) is not null;
        bool hasPlace = (section.Optional("latitude") ?? section.Optional("longitude")) is not null;
        if (hasPoint == hasPlace)
            throw section.Error("needs either x and y, or latitude and longitude.");
        return hasPoint ? new GivenPoint(section.Point()) : new GivenPoint(default, section.LatLon());
    }

    /// <exception cref="InputException">It is on Earth, and there is no datum.</exception>
    public Point2 Place(Datum? datum)
    {
        if (OnEarth is not { } place)
            return Point;
        return datum?.ToMap(place)
            ?? throw new InputException(
                "The map has no datum, so latitude and longitude mean nothing on it. Give it a datum, or give x and y."
            );
    }
}
