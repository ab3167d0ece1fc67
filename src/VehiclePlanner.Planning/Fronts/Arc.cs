namespace VehiclePlanner.Planning;

/// <summary>A directed arc with two costs, each from 0 to 2⁵² − 1.</summary>
/// <param name="From">The node that it leaves, counted from 0.</param>
/// <param name="To">The node that it enters.</param>
/// <param name="Primary">Such as a distance.</param>
/// <param name="Secondary">Such as an exposure.</param>
public readonly record struct Arc(int From, int To, long Primary, long Secondary);
