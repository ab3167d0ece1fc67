namespace VehiclePlanner.Simulation;

/// <summary>How the ground holds the body, or how fast that changes.</summary>
/// <param name="Height">Of the ground under its middle, in metres.</param>
/// <param name="Roll">In radians. It is positive with the left side up.</param>
/// <param name="Pitch">In radians. It is positive with the nose down.</param>
internal readonly record struct Stance(double Height, double Roll, double Pitch)
{
    public Stance RateSince(Stance before, double seconds) =>
        new((Height - before.Height) / seconds, (Roll - before.Roll) / seconds, (Pitch - before.Pitch) / seconds);

    public Stance Advanced(Stance rate, double seconds) =>
        new(Height + rate.Height * seconds, Roll + rate.Roll * seconds, Pitch + rate.Pitch * seconds);
}
