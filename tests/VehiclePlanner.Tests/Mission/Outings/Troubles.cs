namespace VehiclePlanner.Tests;

/// <summary>One outing for each kind of trouble that a site can bring, by name.</summary>
internal static class Troubles
{
    public const string NoTrouble = "slalom";

    private const double Fence = Outing.FenceMetres;

    private static readonly Footprint Body = VehicleModel.HuskyA200.Body;
    private static readonly ReceiverModel PlainReceiver = new(1, 2, HasHeading: false, DriftSeconds: 60);
    private static readonly ReceiverModel PlainWithHeading = PlainReceiver with { HasHeading = true };

    /// <summary>The vehicle must get through these by itself.</summary>
    public static Dictionary<string, Func<Outing>> Passable { get; } =
        new()
        {
            [NoTrouble] = Slalom,
            ["walker-well-ahead"] = () => Crossing(cueMetres: 5.5),
            ["walker-just-ahead"] = () => Crossing(cueMetres: 4.1),
            ["walker-at-the-bumper"] = () => Crossing(cueMetres: 3.5),
            ["walker-head-on"] = HeadOn,
            ["walker-blocks-lane"] = StandingInALane,
            ["drizzle"] = () => Yard().Rain(0.002),
            ["downpour"] = () => Yard().Rain(0.01),
            ["downpour-thin-post"] = () => Yard().Rain(0.01).Post(9, 5.05, radius: 0.01),
            ["tuft-by-the-way"] = () => Yard().Grass(9, 4.45),
            ["tuft-on-the-way"] = () => Yard().Grass(9, 5),
            ["tuft-at-lane-side"] = () => Lane(2).Grass(9, 4.4),
            ["kerb"] = () => Yard().Rise(6, 0.04, 0.15, 0.1),
            ["kerbs"] = () => Yard().Rise(5, 0.06, 0.15, 0.1).Rise(8, 0.06, 0.15, 0.1).Rise(11, 0.06, 0.15, 0.1),
            ["kerb-askew"] = () => Yard().Rise(7, 0.06, 0.15, 0.2, slant: 0.5),
            ["mound"] = () => Yard().Rise(6, 0.3, 2, 1.5),
            ["mound-askew"] = () => Yard().Rise(6, 0.3, 2, 1.5, slant: -0.4),
            ["mound-imu-crosswise"] = () => Yard().Rise(6, 0.3, 2, 1.5).With("imu:mount:yawDegrees=90"),
            ["bank"] = () => Yard().Rise(4.5, 0.6, 4.2, 1),
            ["moved-container"] = () => Yard().Gone(7, 1.6, 11, 3.4).Unmapped(7, 4, 11, 5.8).Gone(4, 6.5, 5.5, 8),
            ["moved-vans"] = () => Vans(parkedAt: [2.9, 7.6, 10, 15.2]),
            ["moved-vans-rtk"] = () => Vans(parkedAt: [2.9, 7.6, 10, 15.2]).With(new ReceiverModel()),
            ["vans-half-a-bay-along"] = ShiftedBays,
            ["missing-vans"] = () => Vans(parkedAt: [1.5, 4, 11.5]),
            ["shut-lane-1.8"] = () => ShutLane(1.8),
            ["shut-lane-1.5"] = () => ShutLane(1.5),
            ["shut-lane-1.3"] = () => ShutLane(1.3),
            ["start-along-fence"] = () => Yard().From(2.5, Fence + 0.15 + Body.HalfWidth).To(11, 5),
            ["start-facing-fence"] = () => FacingTheFence(0.15),
            ["start-post-at-flank"] = () => TurningBack().PostByTheVehicle(-0.3, -0.48),
            ["start-post-at-tail"] = () => TurningBack().PostByTheVehicle(-0.7, 0.1),
            ["opening-1.0"] = () => Opening(1).With("planner:clearanceMargin=0.08"),
            ["opening-1.2"] = () => Opening(1.2),
            ["opening-1.4"] = () => Opening(1.4),
            ["opening-1.6"] = () => Opening(1.6),
            ["opening-1.8"] = () => Opening(1.8),
            ["opening-1.2-askew"] = () => Opening(1.2, turn: 0.35),
            ["lane-1.2"] = () => Lane(1.2),
            ["lane-bend-1.2"] = () => Bend(1.2),
            ["lane-bend-1.5"] = () => Bend(1.5),
            ["meadow-rtk"] = () => Meadow().With(new ReceiverModel()),
            ["meadow-plain-gps"] = () => Coarse(PlainReceiver),
            ["meadow-plain-gps-heading"] = () => Coarse(PlainWithHeading),
            ["meadow-plain-gps-hurdle"] = () => Coarse(PlainWithHeading).Unmapped(20, 13, 20.2, 17),
            ["goal-at-fence"] = () => Yard().From(10, 5).To(18 - Fence - 0.4, 5, tolerance: 0.6),
        };

    /// <summary>No scanner could show that there is a safe way through these, so the vehicle may give up.</summary>
    public static Dictionary<string, Func<Outing>> Doubtful { get; } =
        new()
        {
            ["tuft-mid-lane"] = () => Lane(2.4).Grass(9, 5),
            ["lane-blocked-on-map"] = () => Lane(2.4).Gone(8, 4.4, 10, 5.6),
            ["start-touching-fence"] = () => FacingTheFence(0.08),
        };

    /// <summary>Open ground with nothing on its map.</summary>
    public static Outing Meadow() => new Outing(40, 30).From(13, 15).To(27, 15).WatchedFrom(20, 24);

    public static Outing Coarse(ReceiverModel receiver) =>
        Meadow().With(receiver).With("safety:maxPositionSigma=3").Allowing(3);

    private static Outing Bare(double turn = 0) =>
        new Outing(18, 10, turn).Fenced().From(2, 5).To(16, 5).WatchedFrom(9, 9.5);

    private static Outing Yard(double turn = 0) => Bare(turn).Wall(3.5, 8.5, 5, 9.8).Wall(13, 0.2, 14.5, 1.6);

    private static Outing Slalom() =>
        Yard().Wall(6, 0, 6.3, 5.5).Wall(11, 4.5, 11.3, 10).From(2, 2, 1.3).To(16, 7.5).Choosing(0.5);

    private static Outing Lane(double width) => Bare().Barrier(5.5, 12.5, 5 - width / 2, width);

    private static Outing Opening(double width, double turn = 0) =>
        Yard(turn).Barrier(9, 9.2, 5 - width / 2, width).From(4.5, 7).To(13.5, 3.2);

    private static Outing FacingTheFence(double gap) => Yard().From(Fence + gap + Body.HalfLength, 5, Math.PI).To(9, 5);

    /// <summary>The goal is behind and to the left, so the shortest turn swings the tail to the right.</summary>
    private static Outing TurningBack() => Yard().From(10, 4.5).To(4, 6);

    /// <summary>The person needs three seconds to reach the vehicle's line.</summary>
    private static Outing Crossing(double cueMetres)
    {
        Outing yard = Yard();
        return yard.Person(yard.Within(cueMetres, 10, 5), Walk.UsualSpeed, (10, 8.8, 0), (10, 1, 0));
    }

    private static Outing HeadOn()
    {
        Outing yard = Yard().Allowing(1.5);
        return yard.Person(yard.Within(10, 14, 5), 1, (14, 5.1, 0), (1, 5.1, 0));
    }

    private static Outing StandingInALane()
    {
        Outing lane = Lane(2.4);
        Cue cue = lane.Within(3, 5.5, 5);
        return lane.Person(cue, Walk.UsualSpeed, (13.5, 7, 0), (13.5, 5, 0), (11, 5, 9), (13.5, 5, 0), (14, 1, 0));
    }

    /// <summary>The far end closes when the vehicle is well inside. There is a longer way round.</summary>
    private static Outing ShutLane(double width)
    {
        const double low = 4.5;
        double middle = low + width / 2;
        Outing site = Bare().From(3.5, middle).To(14.5, middle).Allowing(5);
        site.Wall(6, 3, 12, low).Wall(6, low + width, 12, 7.3);
        return site.Unmapped(11.3, low, 11.5, low + width, site.Within(3, 11.3, middle));
    }

    /// <summary>The only way is a lane that turns left through a right angle.</summary>
    private static Outing Bend(double width)
    {
        Outing site = Bare().Wall(5, 0, 9 + width, 2).Wall(9 + width, 0, 17.8, 6);
        return site.Wall(5, 2 + width, 9, 9.8).From(2.5, 3).To(13, 8).WatchedFrom(16, 9.5);
    }

    /// <summary>
    /// Few vans are left, and the nearest stand halfway between two bays, so that two poses fit alike.
    /// </summary>
    private static Outing ShiftedBays()
    {
        Outing site = new Outing(23, 13).Fenced().From(3, 6.5).To(20, 6.5).WatchedFrom(11, 12.6);
        for (double x = 2; x < 21; x += 2.5)
            site.Gone(x, 0.5, x + 1.7, 4.6).Gone(x, 8.4, x + 1.7, 12.5);
        foreach (double x in (double[])[3.25, 8.25, 10.75, 18.25])
            site.Unmapped(x, 0.8, x + 1.7, 4.9).Unmapped(x, 8.1, x + 1.7, 12.2);
        return site;
    }

    /// <summary>Two rows of vans, which are not all where they were mapped.</summary>
    private static Outing Vans(double[] parkedAt)
    {
        Outing site = Bare();
        foreach (double x in (double[])[1.5, 4, 6.5, 9, 11.5, 14])
            site.Gone(x, 0.4, x + 1.7, 3.3).Gone(x, 6.7, x + 1.7, 9.6);
        foreach (double x in parkedAt)
            site.Unmapped(x, 0.6, x + 1.7, 3.5).Unmapped(x, 6.5, x + 1.7, 9.4);
        return site.WatchedFrom(8.6, 9.7);
    }
}
