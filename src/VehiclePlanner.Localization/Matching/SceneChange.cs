namespace VehiclePlanner.Localization;

/// <summary>How a scan differs from one of a moment ago, in shares of their weight.</summary>
/// <param name="Vanished">What was seen then, and is seen through now.</param>
/// <param name="Appeared">What is seen now, and was seen through then.</param>
internal readonly record struct SceneChange(double Vanished, double Appeared)
{
    /// <summary>Noise at the edges of things stays under this.</summary>
    private const double MinNoticeableShare = 0.02;

    private const double MinLargeShare = 0.2;

    // Something that arrives or leaves changes the scene one way. Being moved changes it both ways, or most of it.
    private const double MinShareEachWay = 0.03;
    private const double MinShareOneWay = 0.5;

    public double Share => Vanished + Appeared;

    public bool IsNoticeable => Share > MinNoticeableShare;

    /// <summary>Whether it is more than people and doors account for.</summary>
    public bool IsLarge => Share > MinLargeShare;

    /// <summary>Whether not even a van accounts for it.</summary>
    public bool IsSweeping
    {
        get
        {
            bool isBothWays = Math.Min(Vanished, Appeared) > MinShareEachWay;
            return isBothWays ? IsLarge : Share > MinShareOneWay;
        }
    }
}
