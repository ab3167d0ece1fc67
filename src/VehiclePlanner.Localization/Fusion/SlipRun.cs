namespace VehiclePlanner.Localization;

/// <summary>Counts the legs in a row on which the vehicle made too little of what its wheels claim.</summary>
/// <param name="memorySeconds">How long a bad leg stays suspicious if no other leg follows it.</param>
internal sealed class SlipRun(double memorySeconds)
{
    // A bump costs less than this, and one leg alone may be the other sensor's fault.
    private const double MinSlipSeconds = 0.8;
    private const int MinSlipLegs = 2;

    private double lastBadAt = double.NegativeInfinity;
    private double badSeconds;
    private int badLegs;

    /// <summary>Of the claimed motion, what was made on the last bad leg. Negative if it went the other way.</summary>
    public double Share { get; private set; }

    public bool IsSuspectAt(double now) => now - lastBadAt < memorySeconds;

    public bool IsSlippingAt(double now) => IsSuspectAt(now) && badLegs >= MinSlipLegs && badSeconds >= MinSlipSeconds;

    public void AddBadLeg(double share, double seconds, double now)
    {
        if (!IsSuspectAt(now))
        {
            badSeconds = 0;
            badLegs = 0;
        }

        Share = Math.Max(share, -1);
        badSeconds += seconds;
        badLegs++;
        lastBadAt = now;
    }

    public void End() => lastBadAt = double.NegativeInfinity;
}
