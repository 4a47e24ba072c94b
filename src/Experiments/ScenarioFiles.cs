using System.Text.Json;
using MalspiGen.Experiments.Files;

namespace MalspiGen.Experiments;

/// <summary>
/// Reads files that are embedded in a scenario's assembly, so that it runs from any folder and as a native binary.
/// </summary>
/// <remarks>The build embeds NAME.plant.json and NAME.signals.json when they lie beside NAME.cs.</remarks>
public static class ScenarioFiles
{
    /// <summary>Reads an embedded plant file.</summary>
    /// <param name="scenario">The scenario that it gives numbers to.</param>
    /// <param name="file">The file's name, or as much of the end of its path as tells it from others.</param>
    /// <exception cref="InvalidInputException">The file is not embedded, or does not fit the scenario.</exception>
    public static Plant ReadPlant(Scenario scenario, string file) =>
        Read(scenario, file, root => PlantFile.Interpret(root, scenario.Network, Note));

    /// <summary>Reads an embedded signals file.</summary>
    /// <param name="scenario">The scenario that it describes.</param>
    /// <param name="file">The file's name, or as much of the end of its path as tells it from others.</param>
    /// <exception cref="InvalidInputException">The file is not embedded, or does not fit the scenario.</exception>
    public static Signals ReadSignals(Scenario scenario, string file) =>
        Read(scenario, file, root => SignalsFile.Checked(root, scenario.Network), Note);

    private static void Note(string text) => Console.Error.WriteLine(Text.UserText.OneLine($"note: {text}"));

    private static T Read<T>(Scenario scenario, string file, Func<JsonElement, T> interpret, Action<string>? note = null)
    {
        ArgumentNullException.ThrowIfNull(scenario);
        ArgumentNullException.ThrowIfNull(file);
        var assembly = scenario.GetType().Assembly;
        string[] matches = Array.FindAll(assembly.GetManifestResourceNames(), resource =>
            $"/{resource.Replace('\\', '/')}".EndsWith($"/{file}", StringComparison.Ordinal)
        );
        if (matches is not [var only])
        {
            throw new InvalidInputException(
                matches is []
                    ? $"{file} is not embedded in the program. Put it beside the .cs file of the same name, or add "
                        + $"<EmbeddedResource Include=\"{file}\" LogicalName=\"{file}\" /> to the project, and build again."
                    : $"{file} matches {string.Join(" and ", matches)}. Give more of its path."
            );
        }

        return JsonInput.Read(file, assembly.GetManifestResourceStream(only)!, interpret, note);
    }
}
