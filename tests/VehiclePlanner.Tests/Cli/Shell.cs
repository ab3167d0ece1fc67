namespace VehiclePlanner.Tests;

/// <summary>What a command did, run in this process.</summary>
internal sealed record Shell(int Code, string Out, string Error)
{
    public JsonNode Json => JsonNode.Parse(Out);

    public static async Task<Shell> RunAsync(params string[] arguments)
    {
        using var output = new StringWriter();
        using var error = new StringWriter();
        int code = await CommandLine.RunAsync(arguments, new Terminal(output, error, Repository.Cancel));
        return new Shell(code, output.ToString(), error.ToString());
    }

    /// <summary>Runs a command that must exit with 0.</summary>
    public static async Task<Shell> SucceedAsync(params string[] arguments)
    {
        Shell shell = await RunAsync(arguments);
        Assert.True(shell.Code == ExitCode.Done, $"Exit code {shell.Code}: {shell.Error}");
        return shell;
    }

    public void AssertRefused(string cause)
    {
        Assert.Equal((ExitCode.BadInput, ""), (Code, Out));
        Assert.Contains(cause, Error);
    }
}
