namespace VehiclePlanner.Planning;

/// <summary>
/// Runs the parts of building a roadmap that do not depend on each other. The planner starts no threads.
/// </summary>
internal interface ICores
{
    /// <summary>Returns when both jobs are done. They may run in either order, or at once.</summary>
    void RunBoth(Action first, Action second);
}

/// <summary>Runs everything on the caller's thread.</summary>
internal sealed class OneCore : ICores
{
    public static OneCore Instance { get; } = new();

    public void RunBoth(Action first, Action second)
    {
        first();
        second();
    }
}
