using System.Text;

namespace MalspiGen.Generator.GraphFiles;

internal enum DotKind
{
    End,
    Symbol,

    /// <summary>A name or a number without quotes, which may be a keyword.</summary>
    Word,

    /// <summary>A quoted or HTML string.</summary>
    Text,
}

internal readonly record struct DotToken(DotKind Kind, string Value, int Position)
{
    public bool IsId => Kind is DotKind.Word or DotKind.Text;

    /// <summary>Whether this is a given symbol or keyword.</summary>
    public bool Is(string mark) => Kind != DotKind.Text && Value.Equals(mark, StringComparison.OrdinalIgnoreCase);
}

/// <summary>Cuts Graphviz's DOT language into tokens. A string or comment that is never closed becomes a symbol.</summary>
internal sealed class DotLexer(string text)
{
    private int position;

    public DotToken Next()
    {
        SkipTrivia();
        int start = position;
        if (position == text.Length)
        {
            return new(DotKind.End, "", start);
        }

        if (IsAt("->") || IsAt("--"))
        {
            position += 2;
            return new(DotKind.Symbol, text.Substring(start, 2), start);
        }

        char first = text[position++];
        if (IsWordPart(first) || first == '-')
        {
            while (position < text.Length && IsWordPart(text[position]))
            {
                position++;
            }

            return new(DotKind.Word, text[start..position], start);
        }

        string? content = first switch
        {
            '"' => ReadQuoted(),
            '<' => ReadHtml(),
            _ => null,
        };
        return content is null ? new(DotKind.Symbol, first.ToString(), start) : new(DotKind.Text, content, start);
    }

    private static bool IsSpace(char letter) => char.IsWhiteSpace(letter) || letter is '\uFEFF' or '\u200B';

    private static bool IsWordPart(char letter) =>
        char.IsLetterOrDigit(letter) || letter is '_' or '.' || (letter > '\x7F' && !IsSpace(letter));

    private bool IsAt(string mark) => string.CompareOrdinal(text, position, mark, 0, mark.Length) == 0;

    private void SkipTrivia()
    {
        while (position < text.Length)
        {
            if (IsSpace(text[position]))
            {
                position++;
            }
            else if (IsAt("//") || IsAt("#"))
            {
                position = text.IndexOfAny(['\r', '\n'], position) is >= 0 and int lineEnd ? lineEnd : text.Length;
            }
            else if (IsAt("/*") && text.IndexOf("*/", position + 2, StringComparison.Ordinal) is >= 0 and int end)
            {
                position = end + 2;
            }
            else
            {
                return;
            }
        }
    }

    private string? ReadQuoted()
    {
        var content = new StringBuilder();
        while (position < text.Length)
        {
            if (IsAt("\\\"") || IsAt("\\\\"))
            {
                content.Append(text[position + 1]);
                position += 2;
            }
            else if (IsAt("\\\r") || IsAt("\\\n"))
            {
                // Graphviz breaks long strings this way.
                position += IsAt("\\\r\n") ? 3 : 2;
            }
            else if (text[position++] == '"')
            {
                return content.ToString();
            }
            else
            {
                content.Append(text[position - 1]);
            }
        }

        return null;
    }

    private string? ReadHtml()
    {
        int start = position;
        int depth = 1;
        while (position < text.Length)
        {
            depth += text[position++] switch
            {
                '<' => 1,
                '>' => -1,
                _ => 0,
            };
            if (depth == 0)
            {
                return text[start..(position - 1)];
            }
        }

        return null;
    }
}
