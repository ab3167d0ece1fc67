using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>Counts things as a file is read, and refuses the file when there are too many.</summary>
internal sealed class Tally(string path, string things, int limit)
{
    private long count;

    public void Add(int more = 1)
    {
        count += more;
        if (count > limit)
            throw new InputException(
                $"{path}: there are more {things} than the limit of {limit}. Cut the site out of it first, with "
                    + "osmium extract --bbox W,S,E,N or ogr2ogr -spat W S E N."
            );
    }
}
