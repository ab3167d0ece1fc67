using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

// Which map the pose is in, and building a new one.
internal sealed partial class Localizer
{
    /// <summary>New ground is mapped only if the wheels or GPS have supported the pose this recently.</summary>
    private const double MaxUnaidedMappingSeconds = 1;

    // A new frame starts at the vehicle, so the pose in it is as good as exact.
    private const double OriginSigmaMetres = 1e-3;
    private const double OriginYawSigmaRadians = 1e-4;

    /// <summary>Takes a finished map in the frame already in use, or the first map.</summary>
    public void UseMap(Walls? known, Datum? frame)
    {
        walls = known;
        datum = frame;
        survey = null;
    }

    /// <summary>
    /// A known pose keeps its frame and datum. Otherwise the frame starts at the vehicle, and GPS is used to find the
    /// datum.
    /// </summary>
    public void StartMapping(MappingSettings settings, double now)
    {
        bool isPoseKnown = Estimate(now) is { HasYaw: true, PositionSigma: < GpsAiding.RtkSigmaMetres };
        if (!isPoseKnown)
        {
            datum = null;
            survey = null;
            Place(default, OriginSigmaMetres, OriginYawSigmaRadians, now);
        }

        if (datum is null)
            survey ??= new DatumSurvey();
        walls = new GrowingMap(settings, filter.Pose.Position);
        scans.Restart(Tracking.Locked);
    }

    /// <summary>
    /// A scan that shows only new ground goes in on the word of the other sensors. One that contradicts the map never
    /// does.
    /// </summary>
    private bool MayMapScan(GrowingMap map)
    {
        if (scans.Tracking is not (Tracking.Locked or Tracking.Coasting))
            return false;
        bool isAided = filter.Time - Math.Max(wheelsAt, gps.AgreedAt) < MaxUnaidedMappingSeconds;
        return scans.Verdict switch
        {
            Verdict.Fits => true,
            Verdict.Inconclusive => map.Surfaces.IsEmpty || isAided,
            _ => false,
        };
    }
}
