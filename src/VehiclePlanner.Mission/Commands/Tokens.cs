using System.Globalization;

namespace VehiclePlanner.Mission;

/// <summary>
/// Proof that a sender has lately seen the vehicle's state. A broker or a client may deliver a command long after it was
/// sent, so the vehicle judges its age by its own clock.
/// </summary>
internal sealed class Tokens(string boot)
{
    public const double LifeSeconds = 5;

    private long revokedBefore;

    public string Issue(double now) => string.Create(CultureInfo.InvariantCulture, $"{boot}-{Microseconds(now)}");

    /// <summary>Whoever has not yet seen that the vehicle stopped may not move it.</summary>
    public void RevokeEarlierThan(double now) => revokedBefore = Microseconds(now);

    /// <summary>When a token was issued, or null if this run of the daemon did not issue it.</summary>
    public double? IssuedAt(string token, double now) =>
        Parse(token) is { } issued && issued <= Microseconds(now) ? issued / 1e6 : null;

    public Refusal? Check(string? token, double now, double lifeSeconds = LifeSeconds)
    {
        string? fault =
            token is null ? "This command needs the token of a recent state"
            : IssuedAt(token, now) is not { } issued ? "The token is not from this run of the daemon"
            : now - issued > lifeSeconds ? $"The token is {now - issued:0.0} s old, and {lifeSeconds} s is the most"
            : Parse(token) < revokedBefore ? "The token is from before the vehicle was last stopped"
            : null;
        return fault is null
            ? null
            : new(
                RefusalReason.StaleToken,
                $"{fault}. Look at the present state, and send a new command if it is still wanted."
            );
    }

    private static long Microseconds(double seconds) => (long)(seconds * 1e6);

    private long? Parse(string token) =>
        token.IndexOf('-') == boot.Length
        && token.StartsWith(boot, StringComparison.Ordinal)
        && long.TryParse(
            token.AsSpan(boot.Length + 1),
            NumberStyles.None,
            CultureInfo.InvariantCulture,
            out long issued
        )
            ? issued
            : null;
}
