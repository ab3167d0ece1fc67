namespace VehiclePlanner.Planning;

/// <summary>
/// The one real clock in the core. The library's callers pass none, and the daemon never comes this way.
/// </summary>
internal static class LibraryClock
{
#pragma warning disable RS0030
    public static TimeProvider Instance => TimeProvider.System;
#pragma warning restore RS0030
}
