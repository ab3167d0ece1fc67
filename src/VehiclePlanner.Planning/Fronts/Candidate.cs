namespace VehiclePlanner.Planning;

/// <summary>A whole route: the trail from the start to one of its steps, then a tree from there to the goal.</summary>
internal readonly record struct Candidate(long Primary, long Secondary, int Step, bool AlongSafest, int Level = 0);
