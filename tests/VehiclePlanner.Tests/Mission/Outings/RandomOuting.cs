namespace VehiclePlanner.Tests;

/// <summary>
/// An outing made from a seed. The vehicle starts in the west of a yard, passes one layout in its middle, and meets
/// what is not on the map in the open ground beyond. There is always a way that fits the body and its margin.
/// </summary>
internal sealed class RandomOuting
{
    private const double Length = 17;
    private const double Width = 9;
    private const double Fence = Outing.FenceMetres;

    // The layout lies between these.
    private const double West = 6;
    private const double East = 10;

    /// <summary>People cross here, where they are in view from the layout's end.</summary>
    private const double CrossingX = 12.2;

    /// <summary>What the operator allows where the map is known to leave things out.</summary>
    private const double DetourAllowanceFactor = 2;

    private static readonly Footprint Body = VehicleModel.HuskyA200.Body;

    private readonly SeededRandom random;
    private readonly List<string> notes = [];
    private readonly double wayY;
    private readonly double goalY;

    public RandomOuting(int seed)
    {
        random = new SeededRandom(seed * 7919L);
        wayY = random.Between(3.9, 5.1);
        goalY = wayY + random.Between(-2, 2);
        if (Chance(0.04))
        {
            Outing = Meadow();
        }
        else
        {
            Outing = Yard();
            AddStart();
            AddLayout();
            AddThingsOffTheMap();
            AddRise();
            AddReceiver();
            Faults = SeededFaults.Mixed(seed, hasGps: Outing.Receiver is not null);
        }

        if (Chance(0.25))
            Outing.Rain(Noted("rain", random.Between(0.001, 0.01)));
        Outing.With($"simulation:slip={random.Between(0.01, 0.08)} simulation:gyroBias={random.Between(-0.02, 0.02)}");
    }

    public Outing Outing { get; }

    /// <summary>Null for none.</summary>
    public SeededFaults Faults { get; }

    /// <summary>Whether it can be done unaided. This is known before it is tried.</summary>
    public bool IsPossible => Faults is not { NeedsOperator: true };

    public override string ToString() => string.Join(", ", Faults is null ? notes : [.. notes, $"faults {Faults}"]);

    private bool Chance(double share) => random.Next() < share;

    private int Side() => Chance(0.5) ? 1 : -1;

    private double Noted(string name, double size)
    {
        notes.Add($"{name} {size:0.###}");
        return size;
    }

    private Outing Meadow()
    {
        bool hasHeading = Chance(0.5);
        double sigma = Noted(hasHeading ? "meadow with heading, sigma" : "meadow, sigma", random.Between(0.8, 2));
        Outing meadow = Troubles.Coarse(new ReceiverModel(1, sigma, hasHeading, DriftSeconds: 60));
        meadow.From(13, 15, random.Between(-3, 3));
        if (Chance(0.5))
            meadow.Unmapped(20, 13.5, 20.2, 13.5 + Noted("hurdle", random.Between(2, 4)));
        return meadow;
    }

    private Outing Yard()
    {
        double turn = Chance(0.5) ? Noted("turned", random.Between(-Math.PI, Math.PI)) : 0;
        Outing yard = new Outing(Length, Width, turn).Fenced().Wall(15.6, 8, 16.8, 8.8);
        yard.To(random.Between(15, 15.6), goalY).WatchedFrom(random.Between(4, 13), Width - 0.3);
        return yard.Choosing(Chance(0.5) ? 1 : random.Next());
    }

    /// <summary>A hidden post always leaves the way ahead free, so that moving brings it into view.</summary>
    private void AddStart()
    {
        double y = random.Between(2.5, 6.5);
        switch (random.Next())
        {
            case < 0.12:
                double gap = Noted("along the fence", random.Between(0.15, 0.3));
                Outing.From(random.Between(2, 3), Fence + gap + Body.HalfWidth);
                break;
            case < 0.24:
                double room = Noted("facing the fence", random.Between(0.15, 0.4));
                Outing.From(Fence + room + Body.HalfLength, y, Math.PI);
                break;
            case < 0.32:
                double left = Noted("post at the flank", Side() * random.Between(0.48, 0.58));
                Outing.From(3, y, random.Between(-3, 3)).PostByTheVehicle(random.Between(-0.45, -0.2), left);
                Outing.Allowing(DetourAllowanceFactor);
                break;
            case < 0.38:
                double behind = Noted("post at the tail", random.Between(0.65, 0.9));
                Outing.From(3, y, random.Between(-3, 3)).PostByTheVehicle(-behind, random.Between(-0.3, 0.3));
                Outing.Allowing(DetourAllowanceFactor);
                break;
            default:
                Outing.From(random.Between(2, 4), y, random.Between(-3, 3));
                break;
        }
    }

    private void AddLayout()
    {
        switch (random.Next())
        {
            case < 0.25:
                AddOpening();
                break;
            case < 0.45:
                AddLane();
                break;
            case < 0.57:
                AddShutLane();
                break;
            case < 0.7:
                double end = Noted("slalom", random.Between(4.5, 5.5));
                Outing.Wall(West, 0, West + 0.3, end).Wall(East - 0.3, end - 1, East, Width);
                break;
            default:
                AddSheds();
                break;
        }
    }

    private void AddOpening()
    {
        double width = Noted("opening", random.Between(1.05, 2));
        if (width < 1.2)
            Outing.With("planner:clearanceMargin=0.08");
        double x = random.Between(West + 0.5, East - 1);
        Outing.Barrier(x, x + 0.2, wayY - width / 2, width);
    }

    private void AddLane()
    {
        double width = Noted("lane", random.Between(1.25, 2.4));
        Outing.Barrier(West, East, wayY - width / 2, width);
        if (!Chance(0.4))
            return;
        double seconds = Noted("person in the lane", random.Between(3, 12));
        Cue cue = Outing.Within(2, West, wayY);
        (double, double, double) aside = (East + 1, wayY - 2.5, 0);
        (double, double, double) mouth = (East + 1, wayY, 0);
        Outing.Person(cue, Walk.UsualSpeed, aside, mouth, (East - 0.5, wayY, seconds), mouth, aside);
        Outing.Allowing(DetourAllowanceFactor);
    }

    private void AddShutLane()
    {
        double width = Noted("shut lane", random.Between(1.3, 2));
        double low = wayY - width / 2;
        double high = low + width;
        Outing.Wall(West, low - 0.6, East, low).Wall(West, high, East, high + 0.6);
        Outing.Unmapped(East - 0.2, low, East, high, Outing.Within(random.Between(2.2, 3.2), East, wayY));
        Outing.Choosing(1).Allowing(5);
    }

    /// <summary>Of two sheds, one may have been moved since the map was made.</summary>
    private void AddSheds()
    {
        double y = random.Between(1, 6);
        Outing.Wall(West, y, West + 1, y + Noted("sheds", random.Between(1, 2)));
        double mappedY = random.Between(1, 6);
        if (!Chance(0.5))
        {
            Outing.Wall(East - 1, mappedY, East, mappedY + 1.5);
            return;
        }

        // Its old place and its new one together still leave a way past.
        double shift = Noted("shed moved", random.Between(-1.5, 1.5));
        double realY = Math.Max(mappedY + shift, Fence);
        Outing.Gone(East - 1, mappedY, East, mappedY + 1.5).Unmapped(East - 1, realY, East, realY + 1.5);
        Outing.Allowing(DetourAllowanceFactor);
    }

    private void AddThingsOffTheMap()
    {
        int notesBefore = notes.Count;
        double NearTheWay() => (wayY + goalY) / 2 + random.Between(-0.8, 0.8);
        if (Chance(0.3))
            AddCrossing();
        if (Chance(0.2))
        {
            double y = NearTheWay();
            double half = Noted("crate", random.Between(0.4, 1.6)) / 2;
            Outing.Unmapped(12.9, y - half, 13.5, y + half);
        }

        if (Chance(0.2))
            Outing.Post(random.Between(12.7, 13.6), NearTheWay(), Noted("post", random.Between(0.01, 0.06)));
        if (Chance(0.2))
            Outing.Grass(random.Between(12, 13.6), NearTheWay(), Noted("grass", random.Between(0.05, 0.2)));
        if (notes.Count > notesBefore)
            Outing.Allowing(DetourAllowanceFactor);
    }

    private void AddCrossing()
    {
        Cue cue = Outing.Within(Noted("person crossing, cue", random.Between(3, 6)), CrossingX, wayY);
        double fromY = Width / 2 + Side() * (Width / 2 - 0.7);
        double standSeconds = Chance(0.3) ? Noted("who stands", random.Between(1, 6)) : 0;
        double speed = random.Between(0.8, 1.6);
        Outing.Person(
            cue,
            speed,
            (CrossingX, fromY, 0),
            (CrossingX, wayY, standSeconds),
            (CrossingX, Width - fromY, 0)
        );
    }

    private void AddRise()
    {
        double slant = random.Between(-0.3, 0.3);
        switch (random.Next())
        {
            case < 0.12:
                double x = random.Between(5, 10);
                double kerb = Noted("kerbs", random.Between(0.03, 0.06));
                Outing.Rise(x, kerb, 0.15, 0.1, slant).Rise(x + 3, kerb, 0.15, 0.1, slant);
                break;
            case < 0.25:
                double height = Noted("mound", random.Between(0.15, 0.6));
                double grade = random.Between(0.1, 0.15);
                Outing.Rise(random.Between(5, 7), height, height / grade, random.Between(1, 2), slant);
                break;
        }
    }

    private void AddReceiver()
    {
        switch (random.Next())
        {
            case < 0.3:
                notes.Add("RTK");
                Outing.With(new ReceiverModel());
                break;
            case < 0.45:
                notes.Add("plain GPS");
                Outing.With(new ReceiverModel(1, 2, HasHeading: false, DriftSeconds: 60));
                break;
        }
    }
}
