using VehiclePlanner.Core;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>The daemon's line in <c>systemctl status</c>.</summary>
internal static class StatusLine
{
    /// <summary>The mode, what the daemon is waiting for, and what else keeps the vehicle from moving.</summary>
    public static string Of(StateReport? state, string? linkTrouble)
    {
        string mode = $"{state?.Mode ?? Mode.Starting}";
        if (state is { Mode: Mode.Planning, Phase: not Phase.Searching })
            mode += $" ({Json.NameOf(state.Phase)})";
        List<string> awaited = [];
        foreach (DeviceReport device in state?.Devices ?? [])
        {
            if (device.Health.Status != DeviceStatus.Ok)
                awaited.Add($"{device.Name} ({Json.NameOf(device.Health.Status)})");
        }

        if (linkTrouble is not null)
            awaited.Add("the broker");
        if (awaited.Count > 0)
            return $"{mode}. Waiting for {string.Join(", ", awaited)}. {linkTrouble}".TrimEnd();

        Problem? blocker = state?.Hold
            ?? state?.Problems.FirstOrDefault(problem => problem.Level == ProblemLevel.Error);
        return $"{mode}. {blocker?.Message ?? "All is well."}";
    }
}
