namespace MalspiGen.Experiments.Text;

/// <summary>Finds what a misspelt name may have meant.</summary>
internal static class Spelling
{
    /// <summary>The known names that are nearest to a name, the nearest first. Case does not count.</summary>
    public static string[] Nearest(string name, IEnumerable<string> known, int count = 4) =>
        [.. known.OrderBy(candidate => Distance(name, candidate)).Take(count)];

    /// <summary>Levenshtein's edit distance, by the Wagner-Fischer recurrence.</summary>
    public static int Distance(string first, string second)
    {
        int[] row = [.. Enumerable.Range(0, second.Length + 1)];
        foreach (char letter in first)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= second.Length; j++)
            {
                int change = char.ToUpperInvariant(letter) == char.ToUpperInvariant(second[j - 1]) ? 0 : 1;
                int above = row[j];
                row[j] = Math.Min(diagonal + change, Math.Min(above, row[j - 1]) + 1);
                diagonal = above;
            }
        }

        return row[^1];
    }
}
