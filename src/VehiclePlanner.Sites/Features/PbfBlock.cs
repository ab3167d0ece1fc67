using System.Text;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>One unpacked block of a PBF file: a table of strings, and groups of nodes, ways or relations.</summary>
internal sealed class PbfBlock(byte[] block, OsmData data)
{
    private const int UsualGranularity = 100;
    private const int WayMemberType = 1;
    private const int MaxStrings = 1_000_000;
    private const double NanodegreesPerDegree = 1e9;

    private readonly long granularity = ProtoReader.NumberOf(block, (int)Block.Granularity, UsualGranularity);
    private readonly long latitudeOffset = ProtoReader.NumberOf(block, (int)Block.LatitudeOffset);
    private readonly long longitudeOffset = ProtoReader.NumberOf(block, (int)Block.LongitudeOffset);
    private readonly List<string> strings = [];
    private readonly TagTable tags = new();

    private enum Block
    {
        Strings = 1,
        Group = 2,
        Granularity = 17,
        LatitudeOffset = 19,
        LongitudeOffset = 20,
    }

    private enum Group
    {
        Node = 1,
        DenseNodes = 2,
        Way = 3,
        Relation = 4,
    }

    /// <summary>The fields of nodes, ways and relations.</summary>
    private static class Part
    {
        public const int Id = 1;
        public const int Keys = 2;
        public const int Values = 3;
        public const int NodeLatitude = 8;
        public const int NodeLongitude = 9;
        public const int DenseTags = 10;
        public const int WayNodes = 8;
        public const int WayLatitudes = 9;
        public const int WayLongitudes = 10;
        public const int Roles = 8;
        public const int MemberIds = 9;
        public const int MemberTypes = 10;
    }

    public void Read()
    {
        for (var table = List(block, (int)Block.Strings); table.MoveNext(); )
        {
            if (strings.Count == MaxStrings)
                throw new InvalidDataException($"a block has more strings than the limit of {MaxStrings}");
            strings.Add(table.Bytes.Length > DocumentLimits.NameLength ? "" : Encoding.UTF8.GetString(table.Bytes));
        }

        for (var fields = new ProtoReader(block); fields.MoveNext(); )
        {
            if (fields.Field == (int)Block.Group)
                ReadGroup(fields.Bytes);
        }
    }

    private static ProtoReader List(ReadOnlySpan<byte> message, int field) => new(ProtoReader.BytesOf(message, field));

    private static long Signed(ReadOnlySpan<byte> message, int field) =>
        ProtoReader.Unzigzag(ProtoReader.NumberOf(message, field));

    private void ReadGroup(ReadOnlySpan<byte> group)
    {
        for (var elements = new ProtoReader(group); elements.MoveNext(); )
        {
            ReadOnlySpan<byte> element = elements.Bytes;
            switch ((Group)elements.Field)
            {
                case Group.Node:
                    ReadTags(element);
                    AddNode(
                        Signed(element, Part.Id),
                        Signed(element, Part.NodeLatitude),
                        Signed(element, Part.NodeLongitude),
                        tags
                    );
                    break;
                case Group.DenseNodes:
                    ReadDenseNodes(element);
                    break;
                case Group.Way:
                    ReadWay(element);
                    break;
                case Group.Relation:
                    ReadRelation(element);
                    break;
            }
        }
    }

    /// <summary>Each id and place is given as its difference from the one before.</summary>
    private void ReadDenseNodes(ReadOnlySpan<byte> nodes)
    {
        ProtoReader ids = List(nodes, Part.Id);
        ProtoReader latitudes = List(nodes, Part.NodeLatitude);
        ProtoReader longitudes = List(nodes, Part.NodeLongitude);
        ProtoReader keysAndValues = List(nodes, Part.DenseTags);
        long id = 0;
        long latitude = 0;
        long longitude = 0;
        while (!ids.IsAtEnd)
        {
            id += ids.ReadSigned();
            latitude += latitudes.ReadSigned();
            longitude += longitudes.ReadSigned();
            tags.Clear();

            // A key of 0 ends a node's tags.
            while (!keysAndValues.IsAtEnd && keysAndValues.ReadVarint() is not 0 and long key)
                tags.Add(StringAt(key), StringAt(keysAndValues.ReadVarint()));
            AddNode(id, latitude, longitude, tags);
        }
    }

    private void ReadWay(ReadOnlySpan<byte> way)
    {
        ProtoReader ids = List(way, Part.WayNodes);
        ProtoReader latitudes = List(way, Part.WayLatitudes);
        ProtoReader longitudes = List(way, Part.WayLongitudes);
        List<long> nodes = [];
        long id = 0;
        long latitude = 0;
        long longitude = 0;
        while (!ids.IsAtEnd)
        {
            data.References.Add();
            id += ids.ReadSigned();
            nodes.Add(id);

            // A way may carry its nodes' places itself. That of a missing node is the largest 32-bit number.
            if (latitudes.IsAtEnd)
                continue;
            latitude += latitudes.ReadSigned();
            longitude += longitudes.ReadSigned();
            if (latitude != int.MaxValue)
                AddNode(id, latitude, longitude, nodeTags: null);
        }

        ReadTags(way);
        data.AddWay(ProtoReader.NumberOf(way, Part.Id), [.. nodes], tags);
    }

    private void ReadRelation(ReadOnlySpan<byte> relation)
    {
        ProtoReader roles = List(relation, Part.Roles);
        ProtoReader ids = List(relation, Part.MemberIds);
        ProtoReader types = List(relation, Part.MemberTypes);
        List<OsmData.Member> members = [];
        long id = 0;
        while (!ids.IsAtEnd)
        {
            data.References.Add();
            id += ids.ReadSigned();
            bool isInner = StringAt(roles.ReadVarint()) == "inner";
            if (types.ReadVarint() == WayMemberType)
                members.Add(new OsmData.Member(id, isInner));
        }

        ReadTags(relation);
        data.AddRelation([.. members], tags);
    }

    private void ReadTags(ReadOnlySpan<byte> element)
    {
        tags.Clear();
        ProtoReader keys = List(element, Part.Keys);
        ProtoReader values = List(element, Part.Values);
        while (!keys.IsAtEnd)
            tags.Add(StringAt(keys.ReadVarint()), StringAt(values.ReadVarint()));
    }

    private void AddNode(long id, long latitude, long longitude, TagTable? nodeTags) =>
        data.AddNode(id, ToDegrees(latitude, latitudeOffset), ToDegrees(longitude, longitudeOffset), nodeTags);

    private double ToDegrees(long steps, long offset) => (offset + (double)granularity * steps) / NanodegreesPerDegree;

    private string StringAt(long index) =>
        index >= 0 && index < strings.Count
            ? strings[(int)index]
            : throw new InvalidDataException("a string is not in the table");
}
