namespace VehiclePlanner.Devices;

/// <summary>The scanner's refusals in words.</summary>
internal static class SopasErrors
{
    public static string Describe(int code) =>
        $"sFA {code}, "
        + code switch
        {
            1 => "a higher login level is needed",
            2 or 3 or 11 or 12 or 15 => "it does not know that request",
            4 => "a value is outside its limits",
            5 => "the data is invalid",
            7 => "its buffer overflowed",
            8 => "an argument is missing",
            10 => "writing is not allowed",
            13 => "it is busy",
            16 => "a number is too large",
            17 => "there is a bad character in the text",
            _ => "an internal error",
        };

    public static string DescribeScanConfiguration(int status) =>
        status switch
        {
            1 => "the rate is not supported",
            2 => "the angular step is not supported",
            3 => "neither the rate nor the step is supported",
            4 => "the angles are not supported",
            _ => $"status {status}",
        };
}
