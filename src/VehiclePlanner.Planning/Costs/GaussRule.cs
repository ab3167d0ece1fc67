namespace VehiclePlanner.Planning;

/// <summary>Gauss and Legendre's rule of three points, for the mean of a smooth function from 0 to 1.</summary>
internal static class GaussRule
{
    public const int Points = 3;

    public static ReadOnlySpan<double> Fractions => [0.1127016653792583, 0.5, 0.8872983346207417];

    public static ReadOnlySpan<double> Weights => [5.0 / 18, 8.0 / 18, 5.0 / 18];
}
