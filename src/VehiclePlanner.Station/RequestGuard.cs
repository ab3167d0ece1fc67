using System.Net;
using Microsoft.AspNetCore.Http;
using VehiclePlanner.Link;

namespace VehiclePlanner.Station;

/// <summary>Keeps other web pages, and beyond loopback other people, from seeing or commanding a vehicle.</summary>
internal sealed class RequestGuard
{
    private const string CookieName = "vehicle-planner-access";
    private const string BearerPrefix = "Bearer ";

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
    private static readonly HttpRefusal OnlyWatching = new(
        StatusCodes.Status403Forbidden,
        "This token can only watch. To command the vehicle, open the station with its access token."
    );
    private static readonly HttpRefusal NotJson = new(
        StatusCodes.Status415UnsupportedMediaType,
        "The content type must be application/json."
    );

    private readonly StationSettings settings;
    private readonly List<AccessKey> keys = [];

    public RequestGuard(StationSettings settings, TimeProvider clock)
    {
        this.settings = settings;
        if (settings.AccessToken is { } accessToken)
            keys.Add(new AccessKey(accessToken.Reveal(), Role.Operator, clock));
        if (settings.WatchToken is { } watchToken)
            keys.Add(new AccessKey(watchToken.Reveal(), Role.Watcher, clock));
    }

    /// <summary>Tells who has sent a request that may go further. It answers any other itself, and gives null.</summary>
    public async Task<Role?> AdmitAsync(HttpContext context)
    {
        HttpRequest request = context.Request;
        HttpResponse response = context.Response;
        response.Headers.ContentSecurityPolicy =
            "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'";
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.CacheControl = "no-store";

        Pass? pass = PassOf(request);
        if (RefusalOf(request, pass?.Role) is { } refusal)
        {
            await refusal.SendAsync(response);
            return null;
        }

        if (pass?.NewCookie is { } cookie)
            SetCookie(context, cookie);
        if (keys.Count > 0 && request.Query.ContainsKey("token"))
        {
            // Takes the token out of the address bar.
            string? vehicle = request.Query["vehicle"];
            response.Redirect(vehicle is null ? "/" : $"/?vehicle={Uri.EscapeDataString(vehicle)}");
            return null;
        }

        return pass?.Role;
    }

    private static void SetCookie(HttpContext context, string session)
    {
        var options = new CookieOptions
        {
            HttpOnly = true,
            Secure = context.Request.IsHttps,
            SameSite = SameSiteMode.Lax,
            MaxAge = AccessKey.SessionLife,
        };
        context.Response.Cookies.Append(CookieName, session, options);
    }

    /// <summary>A plain station may be behind a proxy that adds HTTPS, but not the other way round.</summary>
    private static bool IsFromAnotherPage(HttpRequest request)
    {
        if (request.Headers.Origin is not [{ } origin, ..])
            return false;
        return origin != $"{request.Scheme}://{request.Host}" && origin != $"https://{request.Host}";
    }

    private static string? BearerTokenOf(HttpRequest request)
    {
        string header = request.Headers.Authorization.ToString();
        return header.StartsWith(BearerPrefix, StringComparison.Ordinal) ? header[BearerPrefix.Length..] : null;
    }

    /// <summary>A right token in the address outranks the cookie, so that a browser can change its role.</summary>
    private Pass? PassOf(HttpRequest request)
    {
        if (keys.Count == 0)
            return new Pass(Role.Operator);
        if (OpenSession(request.Query["token"]) is { } opened)
            return opened;
        if (KeyOf(BearerTokenOf(request)) is { } key)
            return new Pass(key.Role);

        // A script may send the token itself as the cookie.
        return request.Cookies[CookieName] is { } cookie ? ContinueSession(cookie) ?? OpenSession(cookie) : null;
    }

    private AccessKey? KeyOf(string? token) => token is null ? null : keys.Find(key => key.IsToken(token));

    private Pass? OpenSession(string? token) => KeyOf(token) is { } key ? new Pass(key.Role, key.OpenSession()) : null;

    private Pass? ContinueSession(string cookie) =>
        keys.Find(key => key.IsSession(cookie)) is { } opener ? new Pass(opener.Role) : null;

    private HttpRefusal? RefusalOf(HttpRequest request, Role? role)
    {
        if (!IsOwnName(request.Host.Host))
            return ForeignHost;
        if (IsFromAnotherPage(request))
            return ForeignOrigin;
        if (role is null)
            return NoToken;
        if (role == Role.Watcher && !HttpMethods.IsGet(request.Method))
            return OnlyWatching;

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
        if (LinkSettings.IsLoopback(host) || settings.Tls?.Names(host) == true)
            return true;
        if (IPAddress.IsLoopback(settings.Host))
            return false;
        if (IPAddress.TryParse(host, out _))
            return true;
        string ownName = Dns.GetHostName();
        return host.Equals(ownName, StringComparison.OrdinalIgnoreCase)
            || host.Equals($"{ownName}.local", StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>Who has sent a request, and the session to give them, if they need a new one.</summary>
    private sealed record Pass(Role Role, string? NewCookie = null);
}
