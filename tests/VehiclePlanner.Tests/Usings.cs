global using System.Text;
global using VehiclePlanner.Devices;
global using VehiclePlanner.Link;
global using VehiclePlanner.Localization;
global using VehiclePlanner.Maps;
global using VehiclePlanner.Mission;
global using VehiclePlanner.Planning;
global using VehiclePlanner.Simulation;
