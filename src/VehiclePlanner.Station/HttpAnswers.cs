using Microsoft.AspNetCore.Http;

namespace VehiclePlanner.Station;

internal static class HttpAnswers
{
    public static async Task SendAsync(this HttpResponse response, byte[] body, string mediaType)
    {
        response.ContentType = mediaType;
        await response.Body.WriteAsync(body);
    }

    public static Task SendJsonAsync(this HttpResponse response, byte[] body) =>
        response.SendAsync(body, "application/json");

    public static Task SendNothingAsync(this HttpResponse response)
    {
        response.StatusCode = StatusCodes.Status204NoContent;
        return Task.CompletedTask;
    }
}
