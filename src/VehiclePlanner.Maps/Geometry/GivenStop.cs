namespace VehiclePlanner.Maps;

/// <summary>A <see cref="TourStop"/> as people and their files give it. One on Earth must wait for the map's datum.</summary>
internal sealed record GivenStop(GivenPoint Point)
{
    public string? Name { get; init; }

    public double? Yaw { get; init; }

    /// <summary>In place of <see cref="Yaw"/>: clockwise from north, for a stop on Earth.</summary>
    public double? CompassDegrees { get; init; }

    public double WaitSeconds { get; init; }

    public static GivenStop[] ReadAll(Field list) => [.. list.Items(TourStop.MaxCount).Select(Read)];

    /// <exception cref="InputException">It is on Earth, and there is no datum.</exception>
    public TourStop Place(Datum? datum) =>
        new(Point.Place(datum))
        {
            Name = Name,
            Yaw = CompassDegrees is { } degrees ? datum?.ToYaw(degrees) : Yaw,
            WaitSeconds = WaitSeconds,
        };

    private static GivenStop Read(Field section) =>
        new(GivenPoint.Read(section))
        {
            Name = section.Optional("name")?.Text(DocumentLimits.NameLength),
            Yaw = section.Optional("yaw")?.Angle(),
            WaitSeconds = section.Optional("waitSeconds")?.Number(0, TourStop.MaxWaitSeconds) ?? 0,
        };
}
