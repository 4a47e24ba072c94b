using System.CommandLine;
using MalspiGen.Experiments.Results;
using MalspiGen.Extending;

namespace MalspiGen.Experiments.Commands;

/// <summary>What --recipe and --option ask for.</summary>
/// <param name="Names">The recipes, in order.</param>
/// <param name="Custom">The user's own among them, with their options set.</param>
internal sealed record RecipeChoice(RecipeName[] Names, CustomRecipe[] Custom)
{
    /// <param name="parsed">The command line.</param>
    /// <param name="offered">The user's recipes that the binary has.</param>
    /// <param name="defaults">Its recipe stands if the command names none.</param>
    public static RecipeChoice Read(ParseResult parsed, IReadOnlyList<CustomRecipe> offered, LearningSettings defaults)
    {
        CustomRecipe[] known =
            defaults.CustomRecipe is { } own ? [own, .. offered.Where(other => other.Name != own.Name)] : [.. offered];
        RecipeName[] allowed = [.. RecipeName.BuiltIn, .. known.Select(recipe => new RecipeName(recipe.Name))];
        var names = parsed.Recipes(Options.Recipe, allowed) ?? [RecipeName.Of(defaults)];
        CustomRecipe[] chosen = [.. known.Where(recipe => names.Contains(new(recipe.Name)))];
        foreach (string assignment in parsed.Items(Options.RecipeOption) ?? [])
        {
            chosen = Assign(assignment, chosen);
        }

        return new(names, chosen);
    }

    /// <summary>For a command that takes one recipe.</summary>
    public LearningSettings Apply(LearningSettings settings) => Names.Only(Options.Recipe)!.Value.Apply(settings, Custom);

    /// <summary>A name without its recipe's sets that option in every recipe that has it.</summary>
    private static CustomRecipe[] Assign(string assignment, CustomRecipe[] recipes)
    {
        if (assignment.Split('=', StringSplitOptions.TrimEntries) is not [var name, var text])
        {
            throw OptionValues.Wrong(Options.RecipeOption, assignment, "NAME=VALUE or RECIPE.NAME=VALUE");
        }

        double value = OptionValues.Number(Options.RecipeOption, text, Bound.Signal);
        if (!recipes.Any(recipe => recipe.Options.Keys.Any(option => IsMeant(recipe, option))))
        {
            string offered = RecipeOptions.Text(RecipeOptions.Of(recipes));
            throw new InvalidInputException(
                $"--option names '{name}', but the chosen recipes have " + (offered is "" ? "no options." : $"only {offered}.")
            );
        }

        return Array.ConvertAll(recipes, recipe => recipe with
        {
            Options =
                recipe.Options.ToDictionary(option => option.Key, option => IsMeant(recipe, option.Key) ? value : option.Value),
        });

        bool IsMeant(CustomRecipe recipe, string option) =>
            name.Equals(option, StringComparison.OrdinalIgnoreCase)
            || name.Equals($"{recipe.Name}.{option}", StringComparison.OrdinalIgnoreCase);
    }
}
