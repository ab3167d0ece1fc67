using System.Net;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Http;
using VehiclePlanner.Link;

namespace VehiclePlanner.Station;

/// <summary>Keeps other web pages, and beyond loopback other people, from seeing or commanding a vehicle.</summary>
internal sealed class RequestGuard(StationSettings settings)
{
    private const string Cookie = "vehicle-planner-access";

    /// <summary>Answers a request that may go no further, and tells whether it may.</summary>
    public async Task<bool> AdmitAsync(HttpContext context)
    {
        (HttpRequest request, HttpResponse response) = (context.Request, context.Response);
        response.Headers.ContentSecurityPolicy =
            "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'";
        (response.Headers.XContentTypeOptions, response.Headers.CacheControl) = ("nosniff", "no-store");
        if (Objection(request) is var (status, reason))
        {
            await StationServer.RefuseAsync(response, status, reason);
            return false;
        }

        if (settings.AccessToken?.Reveal() is not { } token || !request.Query.ContainsKey("token"))
            return true;

        // Moves the token out of the address bar.
        response.Cookies.Append(
            Cookie,
            token,
            new()
            {
                HttpOnly = true,
                SameSite = SameSiteMode.Lax,
                MaxAge = TimeSpan.FromDays(30),
            }
        );
        response.Redirect("/");
        return false;
    }

    private (int Status, string Reason)? Objection(HttpRequest request)
    {
        if (!IsOwnName(request.Host.Host))
            return (
                StatusCodes.Status403Forbidden,
                "The station does not answer to this host name. Open it by its IP address."
            );
        if (
            request.Headers.Origin is [{ } origin, ..]
            && origin != $"http://{request.Host}"
            && origin != $"https://{request.Host}"
        )
            return (StatusCodes.Status403Forbidden, "Requests from other web pages are refused.");
        if (settings.AccessToken?.Reveal() is { } token && !Holds(request, token))
            return (
                StatusCodes.Status401Unauthorized,
                "This station needs its access token. Add /?token=THE-TOKEN to its address."
            );

        // A form on another page cannot send this type, and a script must first ask for permission.
        return HttpMethods.IsPost(request.Method) && !request.HasJsonContentType()
            ? (StatusCodes.Status415UnsupportedMediaType, "The content type must be application/json.")
            : null;
    }

    /// <summary>Any other name may be somebody else's, pointed at this computer to get round the browser's rules.</summary>
    private bool IsOwnName(string host) =>
        LinkSettings.IsLoopback(host)
        || (
            !IPAddress.IsLoopback(settings.Host)
            && (
                IPAddress.TryParse(host, out _)
                || ((string[])[Dns.GetHostName(), $"{Dns.GetHostName()}.local"]).Contains(
                    host,
                    StringComparer.OrdinalIgnoreCase
                )
            )
        );

    private static bool Holds(HttpRequest request, string token)
    {
        static bool Same(string? given, string wanted) =>
            CryptographicOperations.FixedTimeEquals(
                MemoryMarshal.AsBytes(given.AsSpan()),
                MemoryMarshal.AsBytes(wanted.AsSpan())
            );

        return Same(request.Query["token"], token)
            || Same(request.Cookies[Cookie], token)
            || Same(request.Headers.Authorization, $"Bearer {token}");
    }
}
