namespace VehiclePlanner.Tests;

/// <summary>What a command did, run in this process.</summary>
internal sealed record Shell(int Code, string Out, string Error)
{
    public JsonNode Json => JsonNode.Parse(Out);

    public static async Task<Shell> RunAsync(params string[] arguments)
    {
        using StringWriter output = new(),
            error = new();
        int code = await CommandLine.RunAsync(arguments, new(output, error, Repository.Cancel));
        return new(code, output.ToString(), error.ToString());
    }

    public void AssertRefused(string cause)
    {
        Assert.Equal((ExitCode.BadInput, ""), (Code, Out));
        Assert.Contains(cause, Error);
    }
}
