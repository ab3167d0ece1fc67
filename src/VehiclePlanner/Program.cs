namespace VehiclePlanner;

internal static class Program
{
    private static Task<int> Main(string[] arguments)
    {
        if (arguments is ["plan", ..])
            ShortLivedHeap.Prepare();
        return CommandLine.RunProgramAsync(terminal => CommandLine.RunAsync(arguments, terminal));
    }
}
