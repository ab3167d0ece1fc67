namespace VehiclePlanner.Mission;

/// <summary>The control loop's dealings with the planner: one job at a time, and the front on offer.</summary>
internal sealed class PlannerClient(string boot, IMissionOutput output)
{
    private int jobs;
    private bool hasFront;

    public string MapId { get; set; } = "";

    public PlanJob? Running { get; private set; }

    /// <summary>The front that may be chosen from.</summary>
    public PlanResult? Offer { get; private set; }

    public void Start(PlanJob job)
    {
        Abandon();
        Offer = job.Purpose == PlanPurpose.Smooth ? Offer : null;
        output.Plan(Running = job with { PlanId = $"{boot}{++jobs}" });
    }

    /// <returns>False if the result is of a job that was abandoned.</returns>
    public bool Accept(PlanResult result)
    {
        if (result.Job.PlanId != Running?.PlanId)
            return false;
        Running = null;
        if (result.Plan is { } plan)
        {
            (Offer, hasFront) = (result, true);
            output.Publish(new FrontReport(MapId, result.Job, plan));
        }

        return true;
    }

    public void Abandon()
    {
        if (Running is null)
            return;
        if (Running.Purpose != PlanPurpose.Smooth)
        {
            output.Publish(new FrontReport(MapId, Running, null));
            hasFront = true;
        }

        output.Plan(Running = null);
    }

    /// <param name="always">Whether to say that there is no front even if that was said before.</param>
    public void Clear(bool always = false)
    {
        Abandon();
        if (hasFront || always)
            output.Publish(new FrontReport(MapId, null, null));
        (Offer, hasFront) = (null, false);
    }
}
