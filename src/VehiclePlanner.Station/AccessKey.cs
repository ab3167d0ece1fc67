using System.Buffers.Text;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace VehiclePlanner.Station;

/// <summary>
/// One of the station's tokens, and the sessions that it opens. A session is signed and not stored, so it outlasts a
/// restart of the station, during which the operator must not lose Stop. Changing the token ends all its sessions.
/// </summary>
internal sealed class AccessKey(string token, Role role, TimeProvider clock)
{
    /// <summary>A session ends when it has not been used for this long.</summary>
    public static readonly TimeSpan IdleLife = TimeSpan.FromHours(12);

    /// <summary>Makes it slow to guess the token from a stolen cookie.</summary>
    private const int KeyIterations = 100_000;
    private const int IdBytes = 16;

    private static readonly TimeSpan LongestLife = TimeSpan.FromDays(30);
    private static readonly TimeSpan RenewalInterval = TimeSpan.FromMinutes(10);

    private readonly byte[] signingKey = Rfc2898DeriveBytes.Pbkdf2(
        token,
        "vehicle-planner station session"u8,
        KeyIterations,
        HashAlgorithmName.SHA256,
        SHA256.HashSizeInBytes
    );

    public Role Role => role;

    private long Now => clock.GetUtcNow().ToUnixTimeSeconds();

    public bool IsToken(string? given) => AreSame(given ?? "", token);

    /// <summary>The text of a new session's cookie.</summary>
    public string OpenSession() => Sign(Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(IdBytes)), Now, Now);

    /// <summary>
    /// The cookie that carries a session on: the same one, or now and then a later one. Null if this token did not open
    /// the session, or it has ended.
    /// </summary>
    public string? ContinueSession(string cookie)
    {
        if (cookie.Split('.') is not [string id, string opened, string renewed, _])
            return null;
        if (!long.TryParse(opened, CultureInfo.InvariantCulture, out long openedAt))
            return null;
        if (!long.TryParse(renewed, CultureInfo.InvariantCulture, out long renewedAt))
            return null;
        if (!AreSame(cookie, Sign(id, openedAt, renewedAt)))
            return null;

        long idleSeconds = Now - renewedAt;
        if (idleSeconds > IdleLife.TotalSeconds || Now - openedAt > LongestLife.TotalSeconds)
            return null;
        return idleSeconds < RenewalInterval.TotalSeconds ? cookie : Sign(id, openedAt, Now);
    }

    /// <summary>Hashes are compared, so that the time taken tells nothing, not even the length.</summary>
    private static bool AreSame(string given, string expected) =>
        CryptographicOperations.FixedTimeEquals(
            SHA256.HashData(Encoding.UTF8.GetBytes(given)),
            SHA256.HashData(Encoding.UTF8.GetBytes(expected))
        );

    private string Sign(string id, long openedAt, long renewedAt)
    {
        string session = string.Create(CultureInfo.InvariantCulture, $"{id}.{openedAt}.{renewedAt}");
        byte[] signature = HMACSHA256.HashData(signingKey, Encoding.UTF8.GetBytes(session));
        return $"{session}.{Base64Url.EncodeToString(signature)}";
    }
}
