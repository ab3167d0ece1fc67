namespace VehiclePlanner.Devices;

/// <summary>The kinds of fix, as GGA numbers them.</summary>
internal static class FixQuality
{
    public const int None = 0;
    public const int Autonomous = 1;
    public const int Differential = 2;
    public const int RtkFixed = 4;
    public const int RtkFloat = 5;
    public const int DeadReckoning = 6;
    public const int Manual = 7;
    public const int Simulated = 8;
    public const int Sbas = 9;
}
