using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Commands;

/// <summary>Finds options that the parser took for values, as it does after an empty shell variable or after a list.</summary>
internal static class StrayOptions
{
    /// <summary>A value that really starts so is written --out=-x or ./-x, or follows a bare --.</summary>
    public static void RequireNone(ParseResult parsed, string[] args)
    {
        var suspects = args.TakeWhile(word => word != "--").Where(LooksLikeOption).ToHashSet();
        var command = parsed.CommandResult.Command;
        string[] known = [.. command.Options.SelectMany(option => option.Aliases.Prepend(option.Name)), "--help", "-h"];
        foreach (var result in parsed.CommandResult.Children)
        {
            if (result.Tokens.FirstOrDefault(token => suspects.Contains(token.Value)) is not { Value: var word })
            {
                continue;
            }

            string name = UserText.Excerpt(word.Split('=')[0]);
            throw new InvalidInputException(
                result is OptionResult { Option.Name: var owner } && known.Contains(name)
                    ? $"{owner} needs a value, but {name} follows it. Is a shell variable empty?"
                    : $"{name} is not an option of '{command.Name}'. The nearest are "
                        + $"{string.Join(", ", Spelling.Nearest(name, known, count: 3))}; see --help. "
                        + $"For a file of that name, write ./{name}."
            );
        }
    }

    private static bool LooksLikeOption(string word) =>
        word is ['-', var second, ..]
        && (second == '-' || char.IsAsciiLetter(second))
        && !double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out _);
}
