using System.Net;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Http;
using VehiclePlanner.Link;

namespace VehiclePlanner.Station;

/// <summary>Keeps other web pages, and beyond loopback other people, from seeing or commanding a vehicle.</summary>
internal sealed class RequestGuard(StationSettings settings)
{
    private const string CookieName = "vehicle-planner-access";

    private static readonly TimeSpan CookieLife = TimeSpan.FromDays(30);

    private static readonly HttpRefusal ForeignHost = new(
        StatusCodes.Status403Forbidden,
        "The station does not answer to this host name. Open it by its IP address."
    );
    private static readonly HttpRefusal ForeignOrigin = new(
        StatusCodes.Status403Forbidden,
        "Requests from other web pages are refused."
    );
    private static readonly HttpRefusal NoToken = new(
        StatusCodes.Status401Unauthorized,
        "This station needs its access token. Add /?token=THE-TOKEN to its address."
    );
    private static readonly HttpRefusal NotJson = new(
        StatusCodes.Status415UnsupportedMediaType,
        "The content type must be application/json."
    );

    /// <summary>Tells whether a request may go further, and answers one that may not.</summary>
    public async Task<bool> AdmitAsync(HttpContext context)
    {
        HttpResponse response = context.Response;
        response.Headers.ContentSecurityPolicy =
            "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'";
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.CacheControl = "no-store";

        string? token = settings.AccessToken?.Reveal();
        if (RefusalOf(context.Request, token) is { } refusal)
        {
            await refusal.SendAsync(response);
            return false;
        }

        if (token is not null && context.Request.Query.ContainsKey("token"))
        {
            MoveTokenToCookie(response, token);
            return false;
        }

        return true;
    }

    /// <summary>Takes the token out of the address bar.</summary>
    private static void MoveTokenToCookie(HttpResponse response, string token)
    {
        var options = new CookieOptions
        {
            HttpOnly = true,
            SameSite = SameSiteMode.Lax,
            MaxAge = CookieLife,
        };
        response.Cookies.Append(CookieName, token, options);
        response.Redirect("/");
    }

    private static bool IsFromAnotherPage(HttpRequest request)
    {
        if (request.Headers.Origin is not [{ } origin, ..])
            return false;
        return origin != $"http://{request.Host}" && origin != $"https://{request.Host}";
    }

    private static bool HasToken(HttpRequest request, string token) =>
        FixedTimeEquals(request.Query["token"], token)
        || FixedTimeEquals(request.Cookies[CookieName], token)
        || FixedTimeEquals(request.Headers.Authorization, $"Bearer {token}");

    private static bool FixedTimeEquals(string? given, string expected) =>
        CryptographicOperations.FixedTimeEquals(
            MemoryMarshal.AsBytes(given.AsSpan()),
            MemoryMarshal.AsBytes(expected.AsSpan())
        );

    private HttpRefusal? RefusalOf(HttpRequest request, string? token)
    {
        if (!IsOwnName(request.Host.Host))
            return ForeignHost;
        if (IsFromAnotherPage(request))
            return ForeignOrigin;
        if (token is not null && !HasToken(request, token))
            return NoToken;

        // A form on another page cannot send this type, and a script must first ask for permission.
        if (HttpMethods.IsPost(request.Method) && !request.HasJsonContentType())
            return NotJson;
        return null;
    }

    /// <summary>
    /// Any other name may be somebody else's, pointed at this computer to get round the browser's rules.
    /// </summary>
    private bool IsOwnName(string host)
    {
        if (LinkSettings.IsLoopback(host))
            return true;
        if (IPAddress.IsLoopback(settings.Host))
            return false;
        if (IPAddress.TryParse(host, out _))
            return true;
        string ownName = Dns.GetHostName();
        return host.Equals(ownName, StringComparison.OrdinalIgnoreCase)
            || host.Equals($"{ownName}.local", StringComparison.OrdinalIgnoreCase);
    }
}
