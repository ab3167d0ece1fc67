using VehiclePlanner.Core;
using VehiclePlanner.Localization;

namespace VehiclePlanner.Mission;

/// <summary>Where the control loop's results go. No call may wait.</summary>
internal interface IMissionOutput
{
    void Publish(Report report);

    /// <summary>Hands a job to the planner, which drops whatever it was doing. Null only cancels.</summary>
    void Plan(PlanJob? job);

    /// <summary>Has a job run off the control loop, and its result left in the inbox.</summary>
    void BuildMap(MapJob job);

    /// <summary>Sets the wheels, for a moment.</summary>
    void Drive(Twist twist, double time);
}
