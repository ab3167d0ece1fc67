namespace VehiclePlanner.Hil;

/// <summary>A check that did not hold.</summary>
internal sealed class CheckFailedException(string check, string message) : Exception(message)
{
    public string Check => check;
}
