using System.Globalization;

namespace VehiclePlanner.Mission;

/// <summary>
/// Proof that a sender has lately seen the vehicle's state. A broker or a client may deliver a command long after it
/// was sent, so the vehicle judges its age by its own clock.
/// </summary>
/// <param name="boot">Names this run of the daemon.</param>
internal sealed class Tokens(string boot)
{
    public const double LifeSeconds = 5;

    private long revokedBeforeMicroseconds;

    public string Issue(double now) => string.Create(CultureInfo.InvariantCulture, $"{boot}-{Microseconds(now)}");

    /// <summary>Whoever has not yet seen that the vehicle stopped may not move it.</summary>
    public void RevokeEarlierThan(double now) => revokedBeforeMicroseconds = Microseconds(now);

    /// <summary>When a token was issued, or null if this run of the daemon did not issue it.</summary>
    public double? IssuedAt(string token, double now)
    {
        if (ParseMicroseconds(token) is not { } issued || issued > Microseconds(now))
            return null;
        return issued / 1e6;
    }

    public Refusal? Check(string? token, double now, double lifeSeconds)
    {
        if (token is null)
            return Stale("This command needs the token of a recent state");
        if (IssuedAt(token, now) is not { } issuedAt)
            return Stale("The token is not from this run of the daemon");
        if (now - issuedAt > lifeSeconds)
            return Stale($"The token is {now - issuedAt:0.0} s old, and {lifeSeconds} s is the most");
        if (ParseMicroseconds(token) < revokedBeforeMicroseconds)
            return Stale("The token is from before the vehicle was last stopped");
        return null;
    }

    private static Refusal Stale(string fault) =>
        new(
            RefusalReason.StaleToken,
            $"{fault}. Look at the present state, and send a new command if it is still wanted."
        );

    private static long Microseconds(double seconds) => (long)(seconds * 1e6);

    private long? ParseMicroseconds(string token)
    {
        if (token.IndexOf('-') != boot.Length || !token.StartsWith(boot, StringComparison.Ordinal))
            return null;
        ReadOnlySpan<char> digits = token.AsSpan(boot.Length + 1);
        return long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out long issued) ? issued : null;
    }
}
