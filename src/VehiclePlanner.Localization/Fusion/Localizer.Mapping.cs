using VehiclePlanner.Core;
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

    // How far a pose may have drifted from the old map while a new one was built, for each metre driven.
    private const double MappingDriftMetresPerMetre = 0.01;
    private const double MappingDriftRadiansPerMetre = 0.001;

    /// <summary>In the maps that were begun and given up for another since the old map was in use.</summary>
    private double earlierMappingMetres;

    /// <summary>Not null while a map is being built.</summary>
    public LiveMapping? Mapping { get; private set; }

    /// <summary>Whether mapping has left the frame of the map that was in use before.</summary>
    public bool HasLeftOldFrame { get; private set; }

    private double MappedMetres => earlierMappingMetres + (Mapping?.Travel ?? 0);

    /// <summary>Takes a finished map in the frame already in use, or the first map.</summary>
    public void UseMap(Walls? known, Datum? frame)
    {
        walls = known;
        datum = frame;
        survey = null;
        Mapping = null;
        HasLeftOldFrame = false;
        earlierMappingMetres = 0;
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
            HasLeftOldFrame = true;
            Place(default, OriginSigmaMetres, OriginYawSigmaRadians, now);
        }

        if (datum is null)
            survey ??= new DatumSurvey();
        survey?.ForgetKeyframes();
        earlierMappingMetres = MappedMetres;
        Mapping = new LiveMapping(settings, filter.Pose.Position);
        walls = Mapping.Walls;
        scans.Restart(Tracking.Locked);
    }

    /// <summary>
    /// Goes back to the old map, or to none. A pose in a frame that mapping began means nothing there, and any other
    /// has to be tied to the old walls again.
    /// </summary>
    public void DiscardMapping(Walls? known, Datum? frame)
    {
        if (HasLeftOldFrame)
        {
            hasPosition = false;
            filter.ForgetYaw();
        }
        else
        {
            filter.Inflate(MappingDriftMetresPerMetre * MappedMetres, MappingDriftRadiansPerMetre * MappedMetres);
        }

        UseMap(known, frame);
        scans.Restart(Tracking.Searching);
    }

    /// <summary>Has the pose, the walls and the survey follow the map, if it has been bent.</summary>
    /// <returns>False if the result is of a map that has been given up.</returns>
    public bool TryAccept(MapResult result)
    {
        if (Mapping is null || !Mapping.TryAccept(result))
            return false;
        if (result.Revision is not { } revision)
            return true;

        walls = Mapping.Walls;
        survey?.Revise(revision.Survey + Mapping.WaitingSurvey, revision.Correction);
        Correct(revision.Correction);

        // A search that is under way would end in the frame as it was.
        if (scans.Tracking is Tracking.Searching or Tracking.Lost)
            scans.Restart(scans.Tracking);
        return true;
    }

    private void Correct(Pose2 correction)
    {
        Pose2 pose = correction.ToParent(filter.Pose);
        Matrix3 covariance = filter.PoseCovariance;
        filter.ResetPosition(pose.Position, Math.Sqrt(covariance.PositionAxes.Larger));
        if (filter.HasYaw)
            filter.ResetYaw(pose.Yaw, Math.Sqrt(covariance.Yaw.Yaw));
    }

    /// <summary>Offers the scan that is in <see cref="Cloud"/> to the map being built, if there is one.</summary>
    private void MapScan(LaserScan scan)
    {
        if (Mapping is null)
            return;
        if (scans.Tracking is Tracking.Searching or Tracking.Lost)
            Mapping.NoteSearchAt(filter.Pose.Position);
        if (!MayMapScan(Mapping.Walls) || !Mapping.WantsKeyframeAt(filter.Pose))
            return;

        Keyframe kept = Keyframe.Keep(Cloud, OpenSector.FindAll(scan, layout.Lidar ?? LidarMount.Centred));
        bool hasRtk = datum is not null && gps.SigmaAt(filter.Time) < GpsAiding.RtkSigmaMetres;
        Mapping.Add(new LiveKeyframe(kept, filter.Pose, survey?.TakeRecent() ?? default, hasRtk ? filter.Pose : null));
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
