namespace VehiclePlanner.Mission;

/// <summary>What a safety rule can block.</summary>
[Flags]
internal enum Activity
{
    /// <summary>Accepting <c>select</c>, <c>resume</c> or an automatic choice.</summary>
    SettingOut = 1,

    /// <summary>Being under way on a mission.</summary>
    Following = 2,

    /// <summary>Driving by hand.</summary>
    Jogging = 4,
    Moving = Following | Jogging,
    Missions = SettingOut | Following,
    Everything = SettingOut | Following | Jogging,
}

/// <summary>How a hold ends. None ends by itself.</summary>
internal enum Clears
{
    /// <summary><c>resume</c> ends it at once.</summary>
    OnResume,

    /// <summary><c>resume</c> is refused while the cause lasts.</summary>
    OnResumeOnceGone,
}

internal sealed record SafetyRule(Problem Problem, Func<SafetyInputs, bool> IsBroken, Activity Blocks, Clears Clears);

/// <summary>Every failsafe, most urgent first. docs/safety.md has the same table, and the stopping distances.</summary>
internal static class SafetyRules
{
    public static readonly SafetyRule[] All =
    [
        new(Problems.LoopStalled, now => now.HasLoopStalled, Activity.Moving, Clears.OnResume),
        new(Problems.EmergencyStop, now => now.IsEmergencyStopped, Activity.Everything, Clears.OnResumeOnceGone),
        new(Problems.Lockout, now => now.IsLockedOut, Activity.Everything, Clears.OnResumeOnceGone),
        new(Problems.BaseLost, now => now.IsBaseSilent, Activity.Everything, Clears.OnResumeOnceGone),
        new(Problems.CurrentLimit, now => now.IsCurrentLimited, Activity.Everything, Clears.OnResumeOnceGone),
        new(Problems.Overvoltage, now => now.HasOvervoltage, Activity.Everything, Clears.OnResumeOnceGone),
        new(Problems.Overheating, now => now.IsOverheating, Activity.Everything, Clears.OnResumeOnceGone),
        new(Problems.NoScans, now => now.IsLidarSilent, Activity.Everything, Clears.OnResumeOnceGone),
        new(Problems.LidarFrozen, now => now.IsLidarFrozen, Activity.Everything, Clears.OnResumeOnceGone),
        new(Problems.LidarCovered, now => now.IsLidarCovered, Activity.Everything, Clears.OnResumeOnceGone),
        new(Problems.Contact, now => now.HasCreptIntoSomething, Activity.Moving, Clears.OnResume),
        new(Problems.BatteryFlat, now => now.IsBatteryFlat, Activity.Missions, Clears.OnResumeOnceGone),
        new(Problems.WheelsSlip, now => now.AreWheelsSlipping, Activity.Missions, Clears.OnResumeOnceGone),
        new(Problems.Lost, now => now.IsLost, Activity.Missions, Clears.OnResumeOnceGone),
        new(Problems.NoPose, now => now.HasNoPose, Activity.Missions, Clears.OnResumeOnceGone),
        new(Problems.PoseUnconfirmed, now => now.IsPoseUnconfirmed, Activity.Missions, Clears.OnResumeOnceGone),
        new(Problems.PoseUncertain, now => now.IsPoseUncertain, Activity.Missions, Clears.OnResumeOnceGone),
        new(Problems.OffMap, now => now.IsOffMap, Activity.Missions, Clears.OnResumeOnceGone),
        new(Problems.NoRoomForHeading, now => now.LacksRoomToFindHeading, Activity.Missions, Clears.OnResumeOnceGone),
        new(Problems.ObstacleAhead, now => now.IsCollisionAhead, Activity.Moving, Clears.OnResumeOnceGone),
        new(ZoneProblems.ZoneAhead, now => now.IsZoneAhead, Activity.Moving, Clears.OnResume),
        new(Problems.NoHeartbeat, now => now.IsOperatorSilent, Activity.Moving, Clears.OnResume),
    ];

    /// <summary>The most urgent broken rule that blocks all of these activities, if there is one.</summary>
    public static Problem? FirstBroken(in SafetyInputs inputs, Activity blocksAllOf)
    {
        foreach (SafetyRule rule in All)
        {
            if ((rule.Blocks & blocksAllOf) == blocksAllOf && rule.IsBroken(inputs))
                return rule.Problem;
        }

        return null;
    }
}
