using VehiclePlanner.Core;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

internal static class StatusLine
{
    /// <summary>The mode, what the daemon is waiting for, and what else keeps the vehicle from moving.</summary>
    public static string Of(StateReport? state, string? linkTrouble)
    {
        string[] awaited =
        [
            .. state
                ?.Devices.Where(device => device.Health.Status != DeviceStatus.Ok)
                .Select(device => $"{device.Name} ({Json.NameOf(device.Health.Status)})")
                ?? [],
            .. linkTrouble is null ? [] : (string[])["the broker"],
        ];
        string? obstacle = (
            state?.Hold ?? state?.Problems.FirstOrDefault(problem => problem.Level == ProblemLevel.Error)
        )?.Message;
        return $"{state?.Mode ?? Mode.Starting}. "
            + (
                awaited.Length > 0
                    ? $"Waiting for {string.Join(", ", awaited)}. {linkTrouble}".TrimEnd()
                    : obstacle ?? "All is well."
            );
    }
}
