using System.Text.RegularExpressions;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Logs;

/// <summary>Matches the columns that are wanted to the names in a header.</summary>
internal static partial class ColumnNames
{
    public const int Missing = -1;
    public const int Doubled = -2;

    // From the strictest: each gives the spellings under which a name in the header may be asked for.
    private static readonly Func<string, IEnumerable<string>>[] Spellings = [name => [name], name => [Tidy(name)], WithoutUnits];

    /// <summary>In lower case, without its padding, a comment mark before it or a unit after it.</summary>
    public static string Bare(ReadOnlySpan<char> name) => WithoutUnits(name.ToString()).First().ToLowerInvariant();

    /// <summary>Whether a name is one of x0_0, u0_0, c0 and their like.</summary>
    public static bool IsStandard(string name) => Standard().IsMatch(name);

    /// <summary>
    /// Each wanted column's place, or <see cref="Missing"/> or <see cref="Doubled"/>. A stricter match wins, and takes its column
    /// away from looser ones. Case matters only where it tells two columns apart.
    /// </summary>
    public static int[] Match(IReadOnlyList<LogColumn> wanted, string[] names)
    {
        int[] places = [.. wanted.Select(column => column.Number <= names.Length ? column.Number.Value - 1 : Missing)];
        HashSet<int> taken = [.. places];
        for (int level = 0; level < Spellings.Length; level++)
        {
            var columns = names
                .SelectMany((name, place) => Spellings[level](name).Select(spelling => (Spelling: spelling, Place: place)))
                .ToLookup(column => column.Spelling, StringComparer.OrdinalIgnoreCase);
            foreach (bool sameCase in (bool[])[true, false])
            {
                for (int signal = 0; signal < places.Length; signal++)
                {
                    if (places[signal] != Missing || wanted[signal].Number is not null)
                    {
                        continue;
                    }

                    string name = level == 0 ? wanted[signal].Heading : Tidy(wanted[signal].Heading);
                    int[] found =
                    [
                        .. from column in columns[name]
                        where !taken.Contains(column.Place) && (!sameCase || column.Spelling == name || IsStandard(name))
                        select column.Place,
                    ];
                    places[signal] = found switch
                    {
                        [] => Missing,
                        [int only] => only,
                        _ => Doubled,
                    };
                    taken.Add(places[signal]);
                }
            }
        }

        return places;
    }

    /// <summary>The names nearest to a missing one, whatever their units.</summary>
    public static IEnumerable<string> Nearest(string missing, IEnumerable<string> names)
    {
        var known = names.Where(name => name.Length > 0).ToLookup(name => UserText.Excerpt(Bare(name)));
        return Spelling.Nearest(UserText.Excerpt(missing), known.Select(name => name.Key), 3).Select(name => known[name].First());
    }

    /// <summary>With plain, single spaces, and without the apostrophes that keep a saved name from being a formula.</summary>
    public static string Tidy(string name)
    {
        string bare = NumberReader.Trim(UserText.OneLine(name)).TrimStart("#% ").ToString();
        return Spaces().Replace(bare.Replace(";'", ";", StringComparison.Ordinal), " ");
    }

    /// <summary>The name up to each of its first few brackets, and then whole, since a name may hold brackets itself.</summary>
    private static IEnumerable<string> WithoutUnits(string name)
    {
        string tidy = Tidy(name);
        return Bracket().Matches(tidy).Take(4).Select(bracket => tidy[..bracket.Index].TrimEnd()).Append(tidy);
    }

    [GeneratedRegex(@"(?<=.)[(\[（]")]
    private static partial Regex Bracket();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    [GeneratedRegex("^([xu][0-9]+_[0-9]+|c[0-9]+)$")]
    private static partial Regex Standard();
}
