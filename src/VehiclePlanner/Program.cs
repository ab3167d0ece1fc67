using VehiclePlanner;

return await CommandLine.RunProgramAsync(terminal => CommandLine.RunAsync(args, terminal));
