using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>How well a pose explains a scan, on a map that may be out of date, in shares of its weight.</summary>
/// <param name="Match">The pose.</param>
/// <param name="Agreement">The share that lies on the map's surfaces, whatever the beams crossed on their way.</param>
/// <param name="Conflict">The share that lies on nothing and behind a wall, which no new obstacle explains.</param>
internal readonly record struct Fit(Match Match, double Agreement, double Conflict)
{
    // To be clearly better a pose must leave this many times less unexplained, and lead by a margin that noise lacks.
    private const double ClearRatio = 1.5;
    private const double ClearMargin = 0.04;

    /// <summary>So small that conflict alone, which a painted line can cause, never makes a clear difference.</summary>
    private const double ConflictWeight = ClearRatio - 1;

    // Enough to believe in a place that nothing else speaks for.
    private const double MinConvincingAgreement = 0.7;
    private const double MaxConvincingConflict = 0.12;

    // Enough to go on with a pose that is believed already. Most of what is in view may be new.
    private const double MinUsableAgreement = 0.2;
    private const double MaxConflictPerAgreement = 0.8;

    /// <summary>A scan that is not usable contradicts the map from this conflict on.</summary>
    private const double MinContradictingConflict = 0.3;

    /// <summary>A beam or two that graze a corner cause this much.</summary>
    private const double MaxNoiseConflict = 0.03;

    public Pose2 Pose => Match.Pose;

    /// <summary>Zero if the map explains every echo.</summary>
    public double Misfit => 1 - Agreement + ConflictWeight * Conflict;

    /// <summary>Whether there is more of it than a few open doors cause.</summary>
    public bool HasConflict => Conflict > MaxConvincingConflict;

    /// <summary>Whether new obstacles alone cannot account for the misfit.</summary>
    public bool HasAnyConflict => Conflict > MaxNoiseConflict;

    public bool IsConvincing => Agreement >= MinConvincingAgreement && !HasConflict;

    public bool HasUsableAgreement => Agreement >= MinUsableAgreement;

    /// <summary>Whether any other pose could be clearly better.</summary>
    public bool CanBeBeaten => Misfit > ClearMargin;

    /// <summary>By this scan and this pose alone.</summary>
    public Verdict Verdict
    {
        get
        {
            if (HasUsableAgreement && Conflict <= MaxConflictPerAgreement * Agreement)
                return Verdict.Fits;
            return Conflict >= MinContradictingConflict ? Verdict.Contradicts : Verdict.Inconclusive;
        }
    }

    public bool IsClearlyBetterThan(in Fit other) => other.Misfit > ClearRatio * Misfit + ClearMargin;
}
