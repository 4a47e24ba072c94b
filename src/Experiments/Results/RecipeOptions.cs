using MalspiGen.Experiments.Text;
using MalspiGen.Extending;

namespace MalspiGen.Experiments.Results;

/// <summary>The options of users' recipes as a result stores them, each under RECIPE.OPTION.</summary>
internal static class RecipeOptions
{
    /// <summary>Null if there are none.</summary>
    public static Dictionary<string, double>? Of(IEnumerable<CustomRecipe> recipes)
    {
        var options =
            from recipe in recipes
            from option in recipe.Options
            select KeyValuePair.Create($"{recipe.Name}.{option.Key}", option.Value);
        return options.Any() ? options.ToDictionary() : null;
    }

    /// <summary>Those of one recipe.</summary>
    public static Dictionary<string, double>? For(RecipeName recipe, Dictionary<string, double>? options) =>
        options?.Where(option => option.Key.StartsWith($"{recipe.Word}.", StringComparison.Ordinal)).ToDictionary();

    /// <summary>As --option takes them; empty if there are none.</summary>
    public static string Text(Dictionary<string, double>? options) =>
        string.Join(
            ',',
            (options ?? []).Select(option => $"{option.Key}={Figures.Exact(option.Value)}").Order(StringComparer.Ordinal)
        );
}
