namespace VehiclePlanner.Tests;

/// <summary>
/// Two faults for a seeded mission: one that is there from the start, and one that strikes on the way.
/// </summary>
internal sealed class SeededFaults(int seed)
{
    /// <summary>How often each of the two strikes a mission that has troubles of its own.</summary>
    private const double MixedShare = 0.35;

    private readonly SeededRandom random = new(1000 + seed);

    private enum Lasting
    {
        None,
        DatumOff,
        DatumTurned,
        AntennasCrosswise,
        AntennasMisconfigured,
        SiteChanged,
        NoGps,
    }

    private enum Sudden
    {
        ScannerCovered,
        Stuck,
        Scraping,
        GpsJump,
        Carried,
        WrongPoseGiven,
        ThreatsRepeated,
        BatteryDip,
        GpsOutage,
    }

    /// <summary>For the configuration.</summary>
    public string Settings => LastingFault == Lasting.AntennasCrosswise ? "gps:mount:yawDegrees=-90" : "";

    /// <summary>Whether the vehicle is meant to stop and ask for one of them.</summary>
    public bool NeedsOperator =>
        SuddenFault
            is Sudden.ScannerCovered
                or Sudden.Stuck
                or Sudden.Scraping
                or Sudden.Carried
                or Sudden.WrongPoseGiven;

    private Lasting LastingFault { get; init; } = (Lasting)(seed % Enum.GetValues<Lasting>().Length);

    private Sudden? SuddenFault { get; init; } = (Sudden)(seed % Enum.GetValues<Sudden>().Length);

    /// <summary>
    /// Either fault, both or neither, for a site that is changed in ways of its own. Null if there is neither.
    /// </summary>
    public static SeededFaults Mixed(int seed, bool hasGps)
    {
        var dice = new SeededRandom(-seed);
        var both = new SeededFaults(seed);
        bool canLast = hasGps && both.LastingFault != Lasting.SiteChanged;
        bool canStrike = hasGps || both.SuddenFault is not (Sudden.GpsJump or Sudden.GpsOutage);
        var mixed = new SeededFaults(seed)
        {
            LastingFault = dice.Next() < MixedShare && canLast ? both.LastingFault : Lasting.None,
            SuddenFault = dice.Next() < MixedShare && canStrike ? both.SuddenFault : null,
        };
        return mixed is { LastingFault: Lasting.None, SuddenFault: null } ? null : mixed;
    }

    public void Begin(SimulatedRun run, Point2 goal)
    {
        if (LastingFault == Lasting.None)
            return;
        SimulatedGps gps = run.Device<SimulatedGps>();
        switch (LastingFault)
        {
            case Lasting.DatumOff:
                gps.Offset = AnyWay(0.4, 5);
                break;
            case Lasting.DatumTurned:
                gps.Turn = random.Between(2, 10) * Angles.Degree;
                break;
            case Lasting.AntennasCrosswise or Lasting.AntennasMisconfigured:
                gps.AntennaYaw = -Math.PI / 2;
                break;
            case Lasting.SiteChanged:
                ScatterDrums(run, goal);
                break;
            case Lasting.NoGps:
                run["gps"].IsCut = true;
                break;
        }
    }

    /// <summary>Lets the vehicle drive for a while, brings the fault about, and takes it away again.</summary>
    public void Strike(SimulatedRun run, Threat[] threats)
    {
        if (SuddenFault is null)
            return;
        run.Run(random.Between(2, 7));
        switch (SuddenFault)
        {
            case Sudden.ScannerCovered:
                run.Device<SimulatedLms>().Cover = new(FromDegrees: random.Between(-135, 0));
                run.Run(4);
                run.Device<SimulatedLms>().Cover = null;
                break;
            case Sudden.Stuck:
                LoseGrip(run, new(0, 0));
                break;
            case Sudden.Scraping:
                LoseGrip(run, new(random.Between(0.1, 0.5), random.Between(0.1, 1)));
                break;
            case Sudden.GpsJump:
                Point2 jump = AnyWay(1, 8);
                run.Device<SimulatedGps>().Offset += jump;
                run.Run(random.Between(2, 15));
                run.Device<SimulatedGps>().Offset -= jump;
                break;
            case Sudden.Carried:
                Carry(run);
                break;
            case Sudden.WrongPoseGiven:
                run.Send(new Stop(ForgetsGoal: false));
                run.Run(1);
                run.Send(new SetPose(new(run.World.Pose.Position + AnyWay(3, 15), random.Between(-3, 3))));
                break;
            case Sudden.ThreatsRepeated:
                for (int repeats = 0; repeats < 30; repeats++)
                    run.Send(new SetThreats(threats));
                break;
            case Sudden.BatteryDip:
                run.Device<SimulatedHusky>().Charge = 0.1;
                run.Run(2);
                run.Device<SimulatedHusky>().Charge = 0.5;
                break;
            case Sudden.GpsOutage:
                run["gps"].IsCut = true;
                run.Run(10);
                run["gps"].IsCut = LastingFault == Lasting.NoGps;
                break;
        }
    }

    public override string ToString() => SuddenFault is null ? $"{LastingFault}" : $"{LastingFault}, {SuddenFault}";

    private static void LoseGrip(SimulatedRun run, (double Left, double Right) grip)
    {
        run.World.Chassis.Grip = grip;
        run.Run(8);
        run.World.Chassis.Grip = new(1, 1);
    }

    private static bool IsClearOfBoxesAndPeople(World world, Point2 place) =>
        world.Boxes.TrueForAll(box => box.GapTo(place) > 1)
        && world.Walkers.TrueForAll(walker => walker.Place.DistanceTo(place) > 1.5);

    private Point2 AnyWay(double minMetres, double maxMetres) =>
        Point2.Polar(random.Between(minMetres, maxMetres), random.Between(0, Math.Tau));

    /// <summary>They stand well clear of both ends, and may block some routes.</summary>
    private void ScatterDrums(SimulatedRun run, Point2 goal)
    {
        for (int count = 0; count < 8; count++)
        {
            Point2 centre = run.World.Pose.Position + AnyWay(3, 9);
            if (centre.DistanceTo(goal) > 3)
                run.World.Drums.Add((centre, random.Between(0.2, 0.8)));
        }
    }

    /// <summary>Sets it down, paused, at a free place 1 to 6 m away.</summary>
    private void Carry(SimulatedRun run)
    {
        run.Send(new Stop(ForgetsGoal: false));
        run.Run(1);
        for (int tries = 0; tries < 100; tries++)
        {
            Point2 place = run.World.Pose.Position + AnyWay(1, 6);
            bool isClearOfDrums = run.World.Drums.TrueForAll(drum => drum.Centre.DistanceTo(place) > drum.Radius + 1);
            bool isClear = isClearOfDrums && IsClearOfBoxesAndPeople(run.World, place);
            if (run.Map.Grid.Contains(place) && run.Map.Clearance.At(place) > 1 && isClear)
            {
                run.World.Pose = new(place, run.World.Pose.Yaw + random.Between(-1, 1));
                return;
            }
        }
    }
}
