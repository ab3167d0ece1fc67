using System.Xml;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>Reads XML from anywhere. No entity is expanded, and nothing that it names is fetched.</summary>
internal static class XmlInput
{
    private const int MaxCauseLength = 200;

    public static T Read<T>(TextReader text, string path, Func<XmlReader, T> read)
    {
        var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null };
        try
        {
            using var xml = XmlReader.Create(text, settings);
            return read(xml);
        }
        catch (XmlException error) when (error.Message.Contains("DTD", StringComparison.Ordinal))
        {
            throw new InputException(
                $"{path}: it has a DOCTYPE, which files of its kind never need. XML entities are not expanded."
            );
        }
        catch (XmlException error)
        {
            string cause = UserText.Sanitize(error.Message[..Math.Min(error.Message.Length, MaxCauseLength)]);
            throw new InputException($"{path}: the XML is damaged or cut short. {cause}");
        }
    }
}
