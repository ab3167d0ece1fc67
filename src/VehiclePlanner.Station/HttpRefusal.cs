using Microsoft.AspNetCore.Http;

namespace VehiclePlanner.Station;

/// <summary>Why a request is not carried out, in words that the page can show.</summary>
internal sealed record HttpRefusal(int Status, string Reason)
{
    public static readonly HttpRefusal NotFound = new(StatusCodes.Status404NotFound, "There is no such page.");

    public Task SendAsync(HttpResponse response)
    {
        response.StatusCode = Status;
        response.ContentType = "text/plain; charset=utf-8";
        return response.WriteAsync(Reason);
    }
}
