namespace VehiclePlanner;

/// <summary>A row of the table that <c>bench</c> prints.</summary>
internal sealed record Measurement(string Group, string Name, double Value, string Unit, string Remark = "");
