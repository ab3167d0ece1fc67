using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>Something over a scanner's window, such as a bag or a leaf. By default it hides every beam.</summary>
/// <param name="Millimetres">What the hidden beams read: a distance, which gets noise, or one of the codes.</param>
/// <param name="FromDegrees">Where it begins, counter-clockwise from the scanner's forward as seen from above.</param>
/// <param name="ToDegrees">Where it ends.</param>
internal sealed record ScannerCover(int Millimetres = 50, double FromDegrees = -180, double ToDegrees = 180)
{
    // The codes that a scanner gives in place of a distance.
    public const int NoEcho = 0;
    public const int Dazzled = 1;
    public const int Implausible = 2;
    public const int Filtered = 3;

    public bool Hides(double bearing) => bearing >= FromDegrees * Angles.Degree && bearing <= ToDegrees * Angles.Degree;
}
