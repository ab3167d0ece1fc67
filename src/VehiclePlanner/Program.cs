namespace VehiclePlanner;

internal static class Program
{
    private static Task<int> Main(string[] arguments) =>
        CommandLine.RunProgramAsync(terminal => CommandLine.RunAsync(arguments, terminal));
}
