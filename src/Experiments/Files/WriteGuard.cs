namespace MalspiGen.Experiments.Files;

/// <summary>Decides what a command may replace: with --overwrite, a file that we wrote and that it does not read.</summary>
/// <param name="Inputs">The files that the command reads.</param>
/// <param name="Overwrite">Whether earlier output may go.</param>
internal sealed record WriteGuard(IReadOnlyList<string> Inputs, bool Overwrite)
{
    /// <summary>Makes a folder if there is none.</summary>
    public static void RequireFolder(string folder)
    {
        try
        {
            Directory.CreateDirectory(folder);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException($"The folder {folder} cannot be created (--out). {exception.Message}", exception);
        }
    }

    public bool IsInput(string path) => Inputs.Any(input => File.Exists(input) && FilePaths.AreSame(path, input));

    public void RequireNoInput(string path)
    {
        if (IsInput(path))
        {
            throw new InvalidInputException($"This would replace {path}, which is one of its own inputs. Write elsewhere.");
        }
    }

    /// <summary>Throws unless a file may be written there.</summary>
    /// <param name="path">The file.</param>
    /// <param name="isOurs">Tells by its content whether a file that is there is earlier output.</param>
    public void RequireFree(string path, Func<string, bool> isOurs)
    {
        if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path) || FilePaths.IsLink(path))
        {
            throw new InvalidInputException($"{path} is a folder or a link, and is never replaced. Name a file.");
        }

        if (!File.Exists(path))
        {
            return;
        }

        RequireNoInput(path);

        // An empty file, as mktemp makes, has nothing to lose. A device only looks empty.
        bool isEmpty = new FileInfo(path).Length == 0 && !FilePaths.Resolve(path).StartsWith("/dev/", StringComparison.Ordinal);
        if (!isEmpty && !isOurs(path))
        {
            throw new InvalidInputException(
                $"{path} is in the way, and is no earlier output of this kind, so it is never replaced. Move it, or write "
                    + "elsewhere."
            );
        }

        if (!Overwrite)
        {
            throw new InvalidInputException($"{path} already exists. Give another place, or --overwrite.");
        }
    }
}
