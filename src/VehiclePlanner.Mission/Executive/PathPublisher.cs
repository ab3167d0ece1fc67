using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>
/// Publishes the path. It is a lease: an outside controller may follow it only while it is active, and each
/// activation has a new revision.
/// </summary>
internal sealed class PathPublisher(WorldModel world, IMissionOutput output)
{
    private int revision;

    /// <summary>The newest path of the present mission.</summary>
    public PathReport? Current { get; private set; }

    public void Publish(Trajectory trajectory, string planId, int? option, bool isActive)
    {
        revision++;
        Send(
            new PathReport(
                world.MapId,
                planId,
                option,
                revision,
                isActive,
                trajectory.Length,
                trajectory.ExposureToGo,
                trajectory.Points,
                trajectory.Speeds
            )
            {
                FurtherCosts =
                [
                    .. world.Criteria.Select(
                        (criterion, index) => (criterion.Name, trajectory.CostToGo(Criterion.FirstFurther + index))
                    ),
                ],
            }
        );
    }

    public void Reactivate()
    {
        if (Current is null)
            return;
        revision++;
        Send(Current with { Revision = revision, Active = true });
    }

    /// <summary>An outside controller must hear of new speeds as it would of a new path.</summary>
    public void ChangeSpeeds(double[] speeds)
    {
        if (Current is null)
            return;
        revision++;
        Send(Current with { Revision = revision, Speeds = speeds });
    }

    public void Withdraw()
    {
        if (Current is { Active: true })
            Send(Current with { Active = false });
    }

    public void Clear()
    {
        Withdraw();
        Current = null;
    }

    /// <summary>Replaces whatever path the broker has retained from an earlier run, or from another map.</summary>
    public void AnnounceNoPath() =>
        output.Publish(new PathReport(world.MapId, null, null, revision, false, 0, 0, [], []));

    private void Send(PathReport path)
    {
        Current = path;
        output.Publish(path);
    }
}
