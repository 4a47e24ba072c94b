using System.Xml.Linq;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Reports;

/// <summary>Builds SVG as XML, so that whatever text goes in stays text.</summary>
internal static class Svg
{
    public const string Font = "Helvetica, Arial, sans-serif";
    public const string Ink = "#222222";
    public const string Line = "#555555";
    public const string Faint = "#dddddd";

    public static readonly XNamespace Space = "http://www.w3.org/2000/svg";

    public static XElement Document(double width, double height, string title, params object?[] content) =>
        Element(
            "svg",
            [
                ("viewBox", $"0 0 {width} {height}"),
                ("width", width),
                ("height", height),
                ("font-family", Font),
                ("font-size", 12),
                ("role", "img"),
            ],
            new XElement(Space + "title", UserText.OneLine(title)),
            Rectangle(0, 0, width, height, "white"),
            content
        );

    public static XElement Element(string name, (string Name, object Value)[] attributes, params object?[] content) =>
        new(
            Space + name,
            attributes.Select(attribute => new XAttribute(
                attribute.Name,
                attribute.Value is double number ? Math.Round(number, 2) : attribute.Value
            )),
            content
        );

    public static XElement Rectangle(double x, double y, double width, double height, string fill, string stroke = "none") =>
        Element("rect", [("x", x), ("y", y), ("width", width), ("height", height), ("fill", fill), ("stroke", stroke)]);

    public static XElement Text(double x, double y, string text, string anchor = "middle", int size = 12) =>
        Element(
            "text",
            [("x", x), ("y", y), ("text-anchor", anchor), ("font-size", size), ("fill", Ink)],
            UserText.OneLine(text)
        );

    /// <summary>A label that reads upward, for a vertical axis.</summary>
    public static XElement Upright(double x, double y, string text, string anchor = "middle") =>
        Element(
            "g",
            [("transform", FormattableString.Invariant($"translate({x:0.#} {y:0.#}) rotate(-90)"))],
            Text(0, 0, text, anchor)
        );
}
