using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace VehiclePlanner.Maps;

/// <summary>Reads plain YAML into <see cref="Field"/>s. Aliases are refused, since they can expand without bound.</summary>
internal static class YamlInput
{
    public static Field Load(string path)
    {
        // YAML forbids tabs as indentation, but editors insert them. OpenCV's header is not YAML either.
        string text = InputFile.ReadText(path).Replace('\t', ' ').Replace("%YAML:", "#", StringComparison.Ordinal);
        var parser = new Parser(new StringReader(text));
        try
        {
            parser.Consume<StreamStart>();
            return parser.TryConsume<DocumentStart>(out _)
                ? ReadValue(parser, path, "", 0)
                : throw new InputException($"{path}: there is nothing in it; expected YAML.");
        }
        catch (YamlException error)
        {
            throw new InputException($"{path}:{error.Start.Line}: not valid YAML: {error.Message}");
        }
        catch (InvalidOperationException)
        {
            throw new InputException($"{path}:{parser.Current?.Start.Line}: not valid YAML: a bracket or quote is left open.");
        }
    }

    private static Field ReadValue(Parser parser, string file, string path, int depth)
    {
        string place = $"{file}:{parser.Current?.Start.Line}";
        if (depth > Limits.Nesting)
            throw new InputException($"{place}: nested deeper than the limit of {Limits.Nesting}.");
        if (parser.TryConsume<MappingStart>(out _))
        {
            var section = Field.Section(place, path);
            while (!parser.TryConsume<MappingEnd>(out _))
            {
                string key = parser.Consume<Scalar>().Value.Trim();
                section.Add(key, ReadValue(parser, file, section.PathOf(key), depth + 1));
            }

            return section;
        }

        if (parser.TryConsume<SequenceStart>(out _))
        {
            List<Field> items = [];
            while (!parser.TryConsume<SequenceEnd>(out _))
                items.Add(ReadValue(parser, file, $"{path}[{items.Count}]", depth + 1));
            return Field.List(place, path, items);
        }

        return parser.TryConsume<Scalar>(out Scalar? scalar)
            ? Field.Scalar(place, path, scalar.Value)
            : throw new InputException($"{place}: YAML aliases are not supported; write the value out.");
    }
}
