namespace VehiclePlanner.Mission;

/// <summary>What a route's default allowance must cover besides its exposure.</summary>
/// <param name="Margin">As a share of what the route will be charged.</param>
/// <param name="PositionSigma">What the pose's sigma may grow to on the way. Zero to add nothing for it.</param>
/// <param name="HeadingMetres">The drive that must first find the heading. Zero if there is none.</param>
internal readonly record struct AllowanceTerms(double Margin, double PositionSigma, double HeadingMetres)
{
    /// <summary>A pose from scans or RTK is better than this, and the margin alone covers it.</summary>
    private const double PreciseSigmaMetres = 0.1;

    public static AllowanceTerms Of(MissionSettings settings, Perception perception)
    {
        double margin = settings.Safety.AllowanceMargin;
        if (!settings.AcceptsCoarsePose || perception.Pose is not { } pose)
            return new AllowanceTerms(margin, 0, 0);

        double expected = Math.Max(pose.PositionSigma, perception.Localizer.SigmaByFixes);
        double sigma = expected < PreciseSigmaMetres ? 0 : Math.Min(expected, settings.MaxPositionSigma);
        double metres = HeadingFinder.IsNeeded(settings, perception) ? HeadingFinder.LongestDrive(perception) : 0;
        return new AllowanceTerms(margin, sigma, metres);
    }
}
