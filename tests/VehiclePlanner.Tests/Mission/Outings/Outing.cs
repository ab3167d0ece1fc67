namespace VehiclePlanner.Tests;

/// <summary>
/// A site with its troubles, and one trip across it. Everything is given in the site's own frame, whose origin is a
/// corner of its fence. The site may lie askew on the map.
/// </summary>
internal sealed class Outing
{
    public const double FenceMetres = 0.2;

    private readonly List<(Cue Cue, Box Box)> solids = [];
    private readonly List<(Point2 Low, Point2 High)> mapped = [];
    private readonly List<Action<World>> extras = [];
    private readonly Pose2 frame;
    private readonly Point2 mapSize;

    /// <param name="length">Along x.</param>
    /// <param name="width">Along y.</param>
    /// <param name="turn">Of the site on the map, in radians.</param>
    public Outing(double length, double width, double turn = 0)
    {
        Length = length;
        Width = width;
        var turned = new Pose2(0, 0, turn);
        Point2[] corners = [default, new(length, 0), new(length, width), new(0, width)];
        corners = Array.ConvertAll(corners, turned.ToParent);
        frame = new Pose2(-corners.Min(corner => corner.X), -corners.Min(corner => corner.Y), turn);
        mapSize = frame.Position + new Point2(corners.Max(corner => corner.X), corners.Max(corner => corner.Y));
    }

    public double Length { get; }

    public double Width { get; }

    /// <summary>In the map's frame, like the goal and the threat.</summary>
    public Pose2 Start { get; private set; }

    public Point2 Goal { get; private set; }

    public double Tolerance { get; private set; }

    public Threat Threat { get; private set; }

    /// <summary>Where on the front the operator chooses: 0 is the safest route, and 1 the shortest.</summary>
    public double Choice { get; private set; } = 1;

    /// <summary>What the operator allows, over the chosen route's exposure; null to leave it to the vehicle.</summary>
    public double? AllowanceFactor { get; private set; }

    /// <summary>Null for a vehicle with no GPS.</summary>
    public ReceiverModel Receiver { get; private set; }

    /// <summary>For the configuration.</summary>
    public string Settings { get; private set; } = "";

    /// <summary>Whether there is anything on the map to match scans with.</summary>
    public bool HasLandmarks => mapped.Count > 0;

    /// <summary>How far from the goal it may truly end. Without landmarks the receiver's error is added.</summary>
    public double NearEnough => 0.3 + Tolerance + (HasLandmarks ? 0 : 2.5 * Receiver.Sigma);

    public Outing From(double x, double y, double yaw = 0)
    {
        Start = frame.ToParent(new Pose2(x, y, yaw));
        return this;
    }

    public Outing To(double x, double y, double tolerance = 0)
    {
        Goal = OnMap(x, y);
        Tolerance = tolerance;
        return this;
    }

    public Outing WatchedFrom(double x, double y)
    {
        Threat = new Threat("lookout", OnMap(x, y), Severity: 1, MinRadius: 0.5);
        return this;
    }

    public Outing Choosing(double share)
    {
        Choice = share;
        return this;
    }

    /// <summary>Of several factors, the largest holds.</summary>
    public Outing Allowing(double factor)
    {
        AllowanceFactor = Math.Max(factor, AllowanceFactor ?? 0);
        return this;
    }

    public Outing With(ReceiverModel receiver)
    {
        Receiver = receiver;
        return this;
    }

    public Outing With(string settings)
    {
        Settings += $" {settings}";
        return this;
    }

    public Outing Fenced() =>
        Wall(0, 0, Length, FenceMetres)
            .Wall(0, Width - FenceMetres, Length, Width)
            .Wall(0, 0, FenceMetres, Width)
            .Wall(Length - FenceMetres, 0, Length, Width);

    /// <summary>A block that is there, and on the map.</summary>
    public Outing Wall(double x0, double y0, double x1, double y1) => Gone(x0, y0, x1, y1).Unmapped(x0, y0, x1, y1);

    /// <summary>A block that is only on the map.</summary>
    public Outing Gone(double x0, double y0, double x1, double y1)
    {
        mapped.Add((new(x0, y0), new(x1, y1)));
        return this;
    }

    /// <summary>A block that is there, or will be on a cue, but is not on the map.</summary>
    public Outing Unmapped(double x0, double y0, double x1, double y1, Cue cue = default)
    {
        var middle = new Pose2(OnMap((x0 + x1) / 2, (y0 + y1) / 2), frame.Yaw);
        solids.Add((cue, new Box(middle, new Footprint(x1 - x0, y1 - y0))));
        return this;
    }

    /// <summary>A block right across the site, but for one opening from <paramref name="y"/> up.</summary>
    public Outing Barrier(double x0, double x1, double y, double opening) =>
        Wall(x0, 0, x1, y).Wall(x0, y + opening, x1, Width);

    public Outing Post(double x, double y, double radius = 0.04) =>
        Add(world => world.Drums.Add((OnMap(x, y), radius)));

    /// <summary>A post at a place in the frame of the vehicle as it starts.</summary>
    public Outing PostByTheVehicle(double ahead, double left) =>
        Add(world => world.Drums.Add((Start.ToParent(new Point2(ahead, left)), 0.04)));

    public Outing Grass(double x, double y, double radius = 0.1) =>
        Add(world => world.Tufts.Add(new Tuft(OnMap(x, y), radius)));

    public Outing Rain(double share) => Add(world => world.FalseEchoShare = share);

    /// <summary>It begins at <paramref name="x"/> in the middle of the site, and lies across it at a slant.</summary>
    public Outing Rise(double x, double height, double slope, double top, double slant = 0)
    {
        Pose2 foot = frame.ToParent(new Pose2(x, Width / 2, slant));
        return Add(world => world.Ground.Rises.Add(new Rise(foot, height, slope, top)));
    }

    public Outing Person(Cue cue, double speed, params (double X, double Y, double StandSeconds)[] route)
    {
        WalkPoint[] points = [.. route.Select(point => new WalkPoint(OnMap(point.X, point.Y), point.StandSeconds))];
        return Add(world => world.Walkers.Add(new Walker(new Walk(points, cue, speed))));
    }

    /// <summary>The cue that the vehicle has come so near to a point.</summary>
    public Cue Within(double metres, double x, double y) => Cue.Within(metres, OnMap(x, y));

    public string WriteMap(Scratch scratch)
    {
        Point2 turnBack = Point2.Polar(1, -frame.Yaw);
        bool IsSolid(double x, double y)
        {
            Point2 point = (new Point2(x, y) - frame.Position).Rotated(turnBack);
            foreach ((Point2 low, Point2 high) in mapped)
            {
                if (point.X >= low.X && point.X <= high.X && point.Y >= low.Y && point.Y <= high.Y)
                    return true;
            }

            return false;
        }

        return scratch.WriteMap("site", mapSize.X, mapSize.Y, IsSolid);
    }

    /// <summary>The walls go in as boxes, so the truth is not made of the map's cells.</summary>
    public void Furnish(World world)
    {
        world.ComingBoxes.AddRange(solids);
        foreach (Action<World> add in extras)
            add(world);
    }

    private Point2 OnMap(double x, double y) => frame.ToParent(new Point2(x, y));

    private Outing Add(Action<World> extra)
    {
        extras.Add(extra);
        return this;
    }
}
