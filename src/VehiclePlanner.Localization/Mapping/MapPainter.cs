using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>Draws keyframes into a grid, the surest evidence first, since each kind bounds the next.</summary>
internal static class MapPainter
{
    /// <summary>Unseen ground this near counts as free, so that a plan can start where the vehicle has been.</summary>
    private const double BodyRadiusMetres = 0.8;

    /// <summary>Between keyframes farther apart the vehicle was lost or carried, and its way is not known.</summary>
    private const double MaxDrivenStepMetres = 1;

    /// <summary>Draws the keyframes from <paramref name="first"/> on.</summary>
    public static void Draw(EvidenceGrid grid, KeyframeGraph graph, int first)
    {
        for (int index = first; index < graph.Count; index++)
            grid.Insert(graph.Keyframes[index].Cloud, graph.Poses[index]);
        for (int index = first; index < graph.Count; index++)
            DrawTrack(grid, graph.Poses[Math.Max(index - 1, 0)].Position, graph.Poses[index].Position);
        for (int index = first; index < graph.Count; index++)
            DrawPanes(grid, graph.Keyframes[index], graph.Poses[index]);
        for (int index = first; index < graph.Count; index++)
            DrawOpenGround(grid, graph.Keyframes[index], graph.Poses[index]);
    }

    /// <summary>How far from a keyframe's pose it may free ground that none of its echoes bounds.</summary>
    public static double OpenReachOf(Keyframe keyframe)
    {
        double reach = BodyRadiusMetres;
        foreach (OpenSector sector in keyframe.OpenSectors)
            reach = Math.Max(reach, keyframe.Cloud.Origin.Length + sector.Range);
        return reach;
    }

    private static void DrawTrack(EvidenceGrid grid, Point2 from, Point2 to) =>
        grid.MarkDriven(from.DistanceTo(to) <= MaxDrivenStepMetres ? from : to, to);

    private static void DrawPanes(EvidenceGrid grid, Keyframe keyframe, Pose2 pose)
    {
        foreach (OpenSector sector in keyframe.OpenSectors)
        {
            if (sector.Pane is { } pane)
                grid.MarkPane(pose.ToParent(pane.From), pose.ToParent(pane.To));
        }
    }

    private static void DrawOpenGround(EvidenceGrid grid, Keyframe keyframe, Pose2 pose)
    {
        grid.MarkOpen(pose.Position, 0, Math.Tau, BodyRadiusMetres);
        Point2 scanner = pose.ToParent(keyframe.Cloud.Origin);
        foreach (OpenSector sector in keyframe.OpenSectors)
            grid.MarkOpen(scanner, pose.Yaw + sector.FirstBearing, sector.Width, sector.Range);
    }
}
