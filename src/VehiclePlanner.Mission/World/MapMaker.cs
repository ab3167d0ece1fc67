using VehiclePlanner.Localization;

namespace VehiclePlanner.Mission;

/// <summary>Begins, saves and discards a new map. Meanwhile it sends out its jobs, and publishes its views.</summary>
internal sealed class MapMaker(
    MissionSettings settings,
    LoopTime time,
    Perception perception,
    WorldModel world,
    IMissionOutput output
)
{
    private const double FirstViewSeconds = 0.5;
    private const double ViewSeconds = 2;

    private double nextViewAt;
    private int jobs;

    /// <summary>Whether <c>saveMap</c> has been accepted, and the map has not gone to the host yet.</summary>
    public bool IsFinishing => Mapping is { IsBeingFinished: true };

    private LiveMapping? Mapping => perception.Localizer.Mapping;

    public void Start()
    {
        perception.StartMapping(settings.Mapping, time.Now);
        nextViewAt = time.Now + FirstViewSeconds;
    }

    /// <returns>False if nothing has been mapped.</returns>
    public bool TryFinish()
    {
        if (Mapping is not { IsEmpty: false } mapping)
            return false;
        mapping.End();
        return true;
    }

    /// <summary>The old map and its threats were never let go. Publishing the map again replaces the views.</summary>
    public void Discard()
    {
        perception.DiscardMapping(world.Map, time.Now);
        output.Publish(new InfoReport(world.Map));
    }

    public void Step()
    {
        if (Mapping?.TakeJob(jobs + 1, wantsView: time.Now >= nextViewAt) is not { } job)
            return;
        jobs++;
        if (job.WantsView)
            nextViewAt = time.Now + ViewSeconds;
        output.BuildMap(job);
    }

    /// <summary>The last result goes to the host, which stores it and has the planner get it ready.</summary>
    public void Accept(MapResult result)
    {
        if (!perception.TryAccept(result, time.Now) || result.Map is not { } map)
            return;
        if (result.Job.IsLast)
            output.Publish(new GeoMap(map, perception.Localizer.Datum, IsSaved: true));
        else
            output.Publish(new MapView(map));
    }
}
