using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace VehiclePlanner.Maps;

/// <summary>
/// Reads plain YAML into <see cref="Field"/>s. Aliases are refused, since they can expand without bound.
/// </summary>
internal sealed class YamlInput(Parser parser, string file)
{
    private int values;

    public static Field Load(string path)
    {
        // Editors insert tabs, and web pages no-break spaces, where YAML forbids them. OpenCV's header is not YAML
        // either.
        string text = InputFile
            .ReadText(path)
            .Replace('\t', ' ')
            .Replace(":\u00A0", ": ", StringComparison.Ordinal)
            .Replace("%YAML:", "#", StringComparison.Ordinal);
        var parser = new Parser(new StringReader(text));
        try
        {
            parser.Consume<StreamStart>();
            if (!parser.TryConsume<DocumentStart>(out _))
                throw new InputException($"{path}: there is nothing in it; expected YAML.");
            Field root = new YamlInput(parser, path).ReadValue(path: "", depth: 0);
            parser.Consume<DocumentEnd>();

            // A last line of "---" begins an empty document, which does no harm.
            bool hasSecondDocument = parser.TryConsume<DocumentStart>(out _);
            if (!hasSecondDocument || parser.Current is Scalar { Value: "" })
                return root;
            throw new InputException(
                $"{path}:{parser.Current?.Start.Line}: a second document begins here; there must be only one."
            );
        }
        catch (YamlException error)
        {
            throw new InputException($"{path}:{error.Start.Line}: not valid YAML: {error.Message}");
        }
        catch (InvalidOperationException)
        {
            throw new InputException(
                $"{path}:{parser.Current?.Start.Line}: not valid YAML: a bracket or quote is left open."
            );
        }
    }

    private Field ReadValue(string path, int depth)
    {
        string place = $"{file}:{parser.Current?.Start.Line}";
        values++;
        Field.CheckCount(values, place);
        if (depth > DocumentLimits.Nesting)
            throw new InputException($"{place}: nested deeper than the limit of {DocumentLimits.Nesting}.");
        if (parser.TryConsume<MappingStart>(out _))
            return ReadSection(place, path, depth);
        if (parser.TryConsume<SequenceStart>(out _))
            return ReadList(place, path, depth);
        if (parser.TryConsume<Scalar>(out Scalar? scalar))
            return Field.Scalar(place, path, scalar.Value);
        throw new InputException($"{place}: YAML aliases are not supported; write the value out.");
    }

    private Field ReadSection(string place, string path, int depth)
    {
        var section = Field.Section(place, path);
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            string written = parser.Consume<Scalar>().Value;
            if (written.Length > DocumentLimits.NameLength)
                throw new InputException($"{place}: a key is longer than {DocumentLimits.NameLength} characters.");
            string key = written.Trim();
            section.Add(key, ReadValue(section.PathOf(key), depth + 1));
        }

        return section;
    }

    private Field ReadList(string place, string path, int depth)
    {
        List<Field> items = [];
        while (!parser.TryConsume<SequenceEnd>(out _))
            items.Add(ReadValue($"{path}[{items.Count}]", depth + 1));
        return Field.List(place, path, items);
    }
}
