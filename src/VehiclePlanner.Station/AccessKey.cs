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
    /// <summary>A session ends this long after it was opened.</summary>
    public static readonly TimeSpan SessionLife = TimeSpan.FromDays(30);

    /// <summary>Makes it slow to guess the token from a stolen cookie.</summary>
    private const int KeyIterations = 100_000;
    private const int IdBytes = 16;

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
    public string OpenSession() => Sign(Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(IdBytes)), Now);

    /// <summary>Whether a cookie is a session that this token opened, and that has not ended.</summary>
    public bool IsSession(string cookie)
    {
        if (cookie.Split('.') is not [string id, string opened, _])
            return false;
        if (!long.TryParse(opened, CultureInfo.InvariantCulture, out long openedAt))
            return false;
        return AreSame(cookie, Sign(id, openedAt)) && Now - openedAt <= SessionLife.TotalSeconds;
    }

    /// <summary>Hashes are compared, so that the time taken tells nothing, not even the length.</summary>
    private static bool AreSame(string given, string expected) =>
        CryptographicOperations.FixedTimeEquals(
            SHA256.HashData(Encoding.UTF8.GetBytes(given)),
            SHA256.HashData(Encoding.UTF8.GetBytes(expected))
        );

    private string Sign(string id, long openedAt)
    {
        string session = string.Create(CultureInfo.InvariantCulture, $"{id}.{openedAt}");
        byte[] signature = HMACSHA256.HashData(signingKey, Encoding.UTF8.GetBytes(session));
        return $"{session}.{Base64Url.EncodeToString(signature)}";
    }
}
