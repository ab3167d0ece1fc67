namespace VehiclePlanner.Hil;

internal static class Tool
{
    /// <summary>What a program printed, having checked that it succeeded.</summary>
    public static async Task<string> RunAsync(string program, params string[] arguments)
    {
        (int code, string output, string error) = await Child.RunAsync(program, arguments);
        Assert.True(code == 0, $"{program}: {output}\n{error}");
        return output;
    }
}
