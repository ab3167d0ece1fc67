using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>Tells whether the site has differed much from its map, along the last metres that were followed.</summary>
internal sealed class SiteChange
{
    private const double MinMetres = 2;
    private const double AveragingMetres = 8;
    private const double MaxChangedAgreement = 0.7;

    /// <summary>The way is counted in steps well above a match's noise.</summary>
    private const double StepMetres = 0.2;

    private Point2? last;
    private double metres;
    private double meanAgreement;

    public bool IsGreat => metres >= MinMetres && meanAgreement < MaxChangedAgreement;

    public void Restart()
    {
        last = null;
        metres = 0;
    }

    public void Add(in Fit fit)
    {
        last ??= fit.Pose.Position;
        if (last.Value.DistanceTo(fit.Pose.Position) < StepMetres)
            return;
        last = fit.Pose.Position;
        metres = Math.Min(metres + StepMetres, AveragingMetres);
        meanAgreement = double.Lerp(meanAgreement, fit.Agreement, StepMetres / metres);
    }
}
