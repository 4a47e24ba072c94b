using System.Collections.ObjectModel;

namespace MalspiGen.Extending;

/// <summary>Names a <see cref="Learner"/>, for <see cref="LearningSettings.CustomRecipe"/> or the command line.</summary>
/// <param name="Name">The word after --recipe: up to 32 lower-case letters and digits, starting with a letter.</param>
/// <param name="Create">Makes the learner for one run. Runs may go side by side, so their learners must share nothing.</param>
public sealed record CustomRecipe(string Name, Func<LearnerContext, Learner> Create)
{
    /// <summary>The learner's own options, with their values. Their names follow the rule for the recipe's.</summary>
    /// <remarks>On the command line, --option NAME=VALUE changes one.</remarks>
    public IReadOnlyDictionary<string, double> Options { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>Names become parts of file names and of command lines.</summary>
    internal static bool IsWord(string? name) =>
        name is [>= 'a' and <= 'z', ..] and { Length: <= 32 }
        && name.All(letter => char.IsAsciiLetterLower(letter) || char.IsAsciiDigit(letter));

    internal void RequireSound()
    {
        ArgumentNullException.ThrowIfNull(Create);
        ArgumentNullException.ThrowIfNull(Options);
        foreach (string name in Options.Keys.Prepend(Name).Where(name => !IsWord(name)))
        {
            throw new InvalidInputException(
                $"'{name}' cannot name a recipe or its option. Use up to 32 lower-case letters and digits, starting with a "
                    + "letter."
            );
        }

        if (Name == "all" || Enum.GetNames<Recipe>().Contains(Name, StringComparer.OrdinalIgnoreCase))
        {
            throw new InvalidInputException($"The recipe name '{Name}' is taken. Choose another.");
        }

        foreach (var (name, _) in Options.Where(option => !double.IsFinite(option.Value)))
        {
            throw new InvalidInputException($"The option '{name}' of the recipe '{Name}' must be a finite number.");
        }
    }
}
