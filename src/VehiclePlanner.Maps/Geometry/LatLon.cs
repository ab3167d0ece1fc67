namespace VehiclePlanner.Maps;

/// <summary>WGS 84 degrees.</summary>
internal readonly record struct LatLon(double Latitude, double Longitude);
