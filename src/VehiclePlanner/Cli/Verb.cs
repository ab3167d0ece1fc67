using System.CommandLine;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>
/// A command. Each method that adds a flag or an operand returns the function that reads it from a parsed line. Values
/// arrive as <see cref="Field"/>s, so that flags are checked and refused in the same words as files.
/// </summary>
internal sealed class Verb(string name, string summary, string example) : Command(name, summary)
{
    private const string Place = "command line";

    public string Example { get; init; } = $"vehicle-planner {example}";

    public Func<ParseResult, Field?> Flag(string flag, string value, string description)
    {
        var option = new Option<string>(flag) { Description = description, HelpName = value };
        Add(option);
        return parsed => ToField(flag, parsed.GetValue(option));
    }

    public Func<ParseResult, Field> RequiredFlag(string flag, string value, string description)
    {
        Func<ParseResult, Field?> read = Flag(flag, value, description);
        Options[^1].Required = true;
        return parsed => read(parsed)!;
    }

    public Func<ParseResult, Field[]> RepeatedFlag(string flag, string value, string description)
    {
        var option = new Option<string[]>(flag) { Description = description, HelpName = value };
        Add(option);
        return parsed => ToFields(flag, parsed.GetValue(option));
    }

    public Func<ParseResult, bool> Switch(string flag, string description)
    {
        var option = new Option<bool>(flag) { Description = description, Arity = ArgumentArity.Zero };
        Add(option);
        return parsed => parsed.GetValue(option);
    }

    public Func<ParseResult, bool> JsonSwitch() => Switch("--json", "Print JSON, for programs.");

    public Func<ParseResult, Field[]> Operands(string operand, string description)
    {
        var argument = new Argument<string[]>(operand) { Description = description, Arity = ArgumentArity.OneOrMore };
        Add(argument);
        return parsed => ToFields(operand, parsed.GetValue(argument));
    }

    public Func<ParseResult, Field?> OptionalOperand(string operand, string description)
    {
        var argument = new Argument<string>(operand) { Description = description, Arity = ArgumentArity.ZeroOrOne };
        Add(argument);
        return parsed => ToField(operand, parsed.GetValue(argument));
    }

    public Func<ParseResult, Field> Operand(string operand, string description)
    {
        Func<ParseResult, Field?> read = OptionalOperand(operand, description);
        Arguments[^1].Arity = ArgumentArity.ExactlyOne;
        return parsed => read(parsed)!;
    }

    public Verb Does(Func<ParseResult, int> action)
    {
        SetAction(action);
        return this;
    }

    public Verb DoesAsync(Func<ParseResult, Task<int>> action)
    {
        SetAction((parsed, _) => action(parsed));
        return this;
    }

    private static Field? ToField(string label, string? text) => text is null ? null : Field.Scalar(Place, label, text);

    private static Field[] ToFields(string label, string[]? texts) =>
        Array.ConvertAll(texts ?? [], text => Field.Scalar(Place, label, text));
}
