using System.CommandLine;
using System.Globalization;
using MalspiGen.Contracts;
using MalspiGen.Experiments.Results;

namespace MalspiGen.Experiments.Commands;

/// <summary>
/// Reads the text of options. Each method returns null for an option that was not given, and its errors name the option.
/// </summary>
internal static class OptionValues
{
    public static bool Has(this ParseResult parsed, Option option) => parsed.GetResult(option) is { Implicit: false };

    public static string? Text(this ParseResult parsed, Option<string> option) =>
        parsed.GetResult(option) is { Tokens: [var token] }
            ? token.Value.Length > 0 && !token.Value.Contains('\0')
                ? token.Value
                : throw Wrong(option, token.Value, "a value that is not empty")
            : null;

    public static int? Integer(this ParseResult parsed, Option<string> option, int least, int most = int.MaxValue) =>
        parsed.Text(option) is { } text ? Integer(option, text, least, most) : null;

    public static double? Number(this ParseResult parsed, Option<string> option, Bound bound) =>
        parsed.Text(option) is { } text ? Number(option, text, bound) : null;

    public static T? Choice<T>(this ParseResult parsed, Option<string> option)
        where T : struct, Enum => parsed.Text(option) is { } text ? Choice<T>(option, text) : null;

    public static int[]? Integers(this ParseResult parsed, Option<string[]> option, int least) =>
        parsed.Items(option)?.Select(text => Integer(option, text, least)).Distinct().ToArray();

    /// <summary>Whole numbers that may repeat.</summary>
    public static int[]? Sizes(this ParseResult parsed, Option<string[]> option, int least) =>
        parsed.Items(option)?.Select(text => Integer(option, text, least)).ToArray();

    public static double[]? Numbers(this ParseResult parsed, Option<string[]> option, Bound bound) =>
        parsed.Items(option)?.Select(text => Number(option, text, bound)).ToArray();

    public static ExplorationLevel[]? Levels(this ParseResult parsed, Option<string[]> option) =>
        parsed.Items(option)?.Select(text => Level(option, text)).Distinct().ToArray();

    /// <summary>A number for each of <paramref name="count"/> things, where a single one stands for all.</summary>
    public static double[]? NumbersFor(this ParseResult parsed, Option<string[]> option, Bound bound, int count, string things) =>
        parsed.Numbers(option, bound) switch
        {
            [var only] => [.. Enumerable.Repeat(only, count)],
            { } given when given.Length != count => throw new InvalidInputException(
                $"{option.Name} has {given.Length} numbers; give one, or one for each of the {count} {things}."
            ),
            var given => given,
        };

    public static T[]? Choices<T>(this ParseResult parsed, Option<string[]> option)
        where T : struct, Enum =>
        parsed
            .Items(option)
            ?.SelectMany(text =>
                text.Equals("all", StringComparison.OrdinalIgnoreCase) ? Enum.GetValues<T>() : [Choice<T>(option, text)]
            )
            .Distinct()
            .ToArray();

    /// <summary>"all" stands for our own three, so that a command means the same whatever else a binary offers.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="option">The option.</param>
    /// <param name="allowed">Null for any name, as a stored result may hold.</param>
    public static RecipeName[]? Recipes(this ParseResult parsed, Option<string[]> option, RecipeName[]? allowed)
    {
        string rule = "one of " + string.Join(", ", (allowed ?? RecipeName.BuiltIn).Select(name => name.Word));
        return parsed.Items(option)?.SelectMany(Meant).Distinct().ToArray();

        RecipeName[] Meant(string text) =>
            text.Equals("all", StringComparison.OrdinalIgnoreCase) ? RecipeName.BuiltIn
            : RecipeName.Parse(text) is { } name && allowed?.Contains(name) != false ? [name]
            : throw Wrong(option, text, rule);
    }

    /// <summary>The value of a list option where this command takes only one.</summary>
    public static T? Only<T>(this T[]? values, Option option)
        where T : struct =>
        values switch
        {
            null => null,
            [var only] => only,
            _ => throw new InvalidInputException($"{option.Name} takes a single value for this command."),
        };

    public static InvalidInputException Wrong(Option option, string text, string wanted) =>
        new($"{option.Name} is '{text}', but it must be {wanted}.");

    public static string[]? Items(this ParseResult parsed, Option<string[]> option) =>
        parsed.GetResult(option) is { Tokens.Count: > 0 } result
            ? string.Join(',', result.Tokens.Select(token => token.Value.Trim().TrimEnd(',')))
                .Split(',', StringSplitOptions.TrimEntries)
            : null;

    private static int Integer(Option option, string text, int least, int most = int.MaxValue) =>
        int.TryParse(text, NumberStyles.Integer | NumberStyles.AllowExponent, CultureInfo.InvariantCulture, out int value)
        && value >= least
        && value <= most
            ? value
            : throw Wrong(option, text, FormattableString.Invariant($"a whole number from {least} to {most}"));

    public static double Number(Option option, string text, Bound bound) =>
        TryNumber(text, bound) ?? throw Wrong(option, text, bound.Rule);

    private static ExplorationLevel Level(Option option, string text) =>
        text.Equals(ExplorationLevel.AutoWord, StringComparison.OrdinalIgnoreCase)
            ? ExplorationLevel.Auto
            : new(TryNumber(text, Bound.Level) ?? throw Wrong(option, text, $"{Bound.Level.Rule}, or auto"));

    private static double? TryNumber(string text, Bound bound) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
        && bound.Allows(value)
            ? value
            : null;

    private static T Choice<T>(Option option, string text)
        where T : struct, Enum =>
        Enum.GetNames<T>().Contains(text, StringComparer.OrdinalIgnoreCase)
            ? Enum.Parse<T>(text, ignoreCase: true)
            : throw Wrong(option, text, "one of " + string.Join(", ", Enum.GetValues<T>().Select(value => value.Word())));
}

/// <summary>The values that a numeric option allows.</summary>
internal sealed record Bound(Func<double, bool> Allows, string Rule)
{
    private const double Largest = SettingsCheck.LargestMagnitude;

    public static Bound NotNegative { get; } = new(value => value >= 0, "a finite number, at least 0");

    public static Bound Positive { get; } = new(value => value > 0, "a finite number above 0");

    public static Bound Signal { get; } = new(value => Math.Abs(value) < Largest, "a finite number between -1e30 and 1e30");

    public static Bound Size { get; } = new(value => value is >= 0 and < Largest, "a finite number, at least 0 and below 1e30");

    public static Bound Level { get; } = new(value => value is > 0 and < Largest, "a finite number above 0 and below 1e30");
}
