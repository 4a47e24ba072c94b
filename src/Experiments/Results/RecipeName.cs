using System.Text.Json;
using System.Text.Json.Serialization;
using MalspiGen.Extending;

namespace MalspiGen.Experiments.Results;

/// <summary>A value of --recipe: one of ours, or a user's own. A result holds only the name, so any binary can open it.</summary>
[JsonConverter(typeof(Json))]
internal readonly record struct RecipeName(string Word)
{
    public static RecipeName[] BuiltIn { get; } = [.. Enum.GetValues<Recipe>().Select(recipe => (RecipeName)recipe)];

    public bool IsCustom => !BuiltIn.Contains(this);

    /// <summary>Whether the step rule, the rate, the floor and the noise can matter to it.</summary>
    public bool ReadsPaperSettings => IsCustom || this == Recipe.Paper;

    public static implicit operator RecipeName(Recipe recipe) => new(recipe.Word());

    public static RecipeName Of(LearningSettings settings) =>
        settings.CustomRecipe is { } own ? new RecipeName(own.Name) : settings.Recipe;

    /// <summary>Null if no recipe could have this name. Case does not matter.</summary>
    public static RecipeName? Parse(string? text) =>
        text?.ToLowerInvariant() is { } word && CustomRecipe.IsWord(word) ? new(word) : null;

    /// <param name="settings">The settings to change.</param>
    /// <param name="custom">Holds this recipe, unless it is one of ours.</param>
    public LearningSettings Apply(LearningSettings settings, IEnumerable<CustomRecipe> custom)
    {
        string word = Word;
        return IsCustom
            ? settings with { CustomRecipe = custom.First(recipe => recipe.Name == word) }
            : settings with { CustomRecipe = null, Recipe = Enum.Parse<Recipe>(word, ignoreCase: true) };
    }

    internal sealed class Json : JsonConverter<RecipeName>
    {
        public override RecipeName Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            Parse(reader.GetString()) ?? throw new JsonException("A recipe's name is damaged.");

        public override void Write(Utf8JsonWriter writer, RecipeName value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.Word);
    }
}
