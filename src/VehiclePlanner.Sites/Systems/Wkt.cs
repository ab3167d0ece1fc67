using System.Buffers;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>A node of well-known text, such as <c>UNIT["Meter",1.0]</c>.</summary>
internal sealed record Wkt(string Keyword, List<string> Values, List<Wkt> Children)
{
    private static readonly SearchValues<char> WordEnds = SearchValues.Create("[](),\"");

    public string Name => Values.Count > 0 ? Values[0] : "";

    /// <summary>Only the letters and digits, in upper case: each maker of files has its own spelling of a name.</summary>
    public static string Plain(string name) => string.Concat(name.Where(char.IsAsciiLetterOrDigit)).ToUpperInvariant();

    /// <returns>A nameless node that holds whatever is at the top level.</returns>
    public static Wkt Parse(string text, string path)
    {
        var root = new Wkt("", [], []);
        var open = new Stack<Wkt>([root]);
        int position = 0;
        while (position < text.Length)
        {
            char letter = text[position];
            if (letter == ',' || char.IsWhiteSpace(letter))
            {
                position++;
            }
            else if (letter is ']' or ')')
            {
                if (open.Pop() == root)
                    throw new InputException($"{path}: the coordinate system has a bracket too many.");
                position++;
            }
            else if (letter == '"')
            {
                int end = text.IndexOf('"', position + 1);
                if (end < 0)
                    throw new InputException($"{path}: the coordinate system is cut short.");
                open.Peek().Values.Add(text[(position + 1)..end]);
                position = end + 1;
            }
            else
            {
                ReadWord(text, ref position, open);
                if (open.Count > SiteLimits.Nesting)
                    throw new InputException(
                        $"{path}: brackets are nested deeper than the limit of {SiteLimits.Nesting}."
                    );
            }
        }

        if (open.Count > 1)
            throw new InputException($"{path}: the coordinate system is cut short.");
        return root;
    }

    public Wkt? Child(params string[] keywords) => Children.Find(child => keywords.Contains(child.Keyword));

    /// <summary>The first with one of these keywords, at any depth.</summary>
    public Wkt? Descendant(params string[] keywords) =>
        Child(keywords)
        ?? Children.Select(child => child.Descendant(keywords)).FirstOrDefault(found => found is not null);

    /// <summary>NaN if there is none there.</summary>
    public double Number(int index) =>
        index < Values.Count && Numbers.TryParse(Values[index], out double value) ? value : double.NaN;

    private static void ReadWord(string text, ref int position, Stack<Wkt> open)
    {
        int length = text.AsSpan(position).IndexOfAny(WordEnds);
        int end = length < 0 ? text.Length : position + length;
        string word = text[position..end].Trim();
        position = end;
        if (end == text.Length || text[end] is not ('[' or '('))
        {
            open.Peek().Values.Add(word);
            return;
        }

        var node = new Wkt(Plain(word), [], []);
        open.Peek().Children.Add(node);
        open.Push(node);
        position++;
    }
}
