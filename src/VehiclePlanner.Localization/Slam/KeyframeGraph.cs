using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>The keyframes of a drive and their poses, which bend as loops are found.</summary>
internal sealed class KeyframeGraph
{
    /// <summary>Looking for a loop is slow, and neighbouring keyframes would find the same one.</summary>
    private const int KeyframesPerLoopSearch = 4;

    private const int FinalIterations = 20;

    // An anchor that the graph misses by more than this is worked in at once, roughly.
    private const double AnchorSquaredSigmas = 9;
    private const int AnchorIterations = 2;

    /// <summary>No step between keyframes is known better than this, whatever its match says.</summary>
    private static readonly Matrix3 MinStepError = Matrix3.Covariance(sigmaMetres: 0.005, sigmaRadians: 0.002);

    private readonly PoseGraph graph = new();
    private readonly List<Keyframe> keyframes = [];
    private readonly LoopCloser loopCloser;

    public KeyframeGraph() => loopCloser = new LoopCloser(graph, keyframes);

    public int Count => keyframes.Count;

    public IReadOnlyList<Keyframe> Keyframes => keyframes;

    public IReadOnlyList<Pose2> Poses => graph.Poses;

    public int Loops => graph.Constraints.Count(constraint => constraint.IsLoop);

    /// <param name="keyframe">The next one.</param>
    /// <param name="offset">From the one before. For the first, its pose, which stays as it is.</param>
    /// <param name="covariance">Of the offset.</param>
    public void Add(Keyframe keyframe, Pose2 offset, in Matrix3 covariance)
    {
        keyframes.Add(keyframe);
        int newest = Count - 1;
        if (newest == 0)
        {
            graph.Add(offset);
            return;
        }

        graph.Add(graph.Poses[^1].ToParent(offset));
        graph.Add(new Constraint(newest - 1, newest, offset, (covariance + MinStepError).Inverse, IsLoop: false));
        if (Count % KeyframesPerLoopSearch == 0)
            loopCloser.TryClosing();
    }

    /// <summary>Holds the newest keyframe to a pose that is known by other means than scans.</summary>
    public void AnchorNewest(Pose2 pose, in Matrix3 covariance)
    {
        var anchor = new Constraint(0, Count - 1, graph.Poses[0].ToLocal(pose), covariance.Inverse, IsLoop: false);
        graph.Add(anchor);
        if (anchor.Information.SquaredSigmas(graph.ErrorOf(anchor)) > AnchorSquaredSigmas)
            graph.Optimize(AnchorIterations);
    }

    /// <summary>Brings the poses into their best agreement, once all keyframes are in.</summary>
    public void Settle() => graph.Optimize(FinalIterations);
}
